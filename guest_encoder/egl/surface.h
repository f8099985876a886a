// An EGLSurface: a pbuffer, or a window.
#pragma once

#include "guest_encoder/egl/host_object.h"
#include "guest_encoder/egl/presenter.h"
#include "guest_encoder/gl/context.h"

namespace goldpipe::guest::egl {

class Surface : public HostObject, public Drawable {
public:
    static constexpr EGLint kBadHandle = EGL_BAD_SURFACE;

    /// A pbuffer.
    Surface(Config surface_config, const Attributes& attributes);
    /// A window.
    Surface(Config surface_config, const Attributes& attributes, WindowSystem& windows,
            EGLNativeWindowType native);

    [[nodiscard]] bool shows_in(EGLNativeWindowType native) const {
        return is_window_ && native_ == native;
    }
    [[nodiscard]] wire::Extent extent() const;

    /// eglQuerySurface. Empty for what only a pbuffer has, which leaves the program's value alone.
    std::optional<EGLint> query(EGLint name);
    void set_attribute(EGLint name, EGLint value);
    /// eglBindTexImage or eglReleaseTexImage.
    void use_as_texture(Op op, EGLint buffer) const;
    void set_damage_region();

    // Only the thread on which the surface is, or is about to be, current may call these.
    /// Gives the surface its window's size.
    void follow_window();
    void expect(wire::Extent viewport) override;
    void swap(Context& context);
    /// Waits until every swapped frame is in the window.
    void finish();

    void destroyed() override;

    const Config config;
    const ThreadState* owner = nullptr;

private:
    void take_attributes(const Attributes& attributes);
    void create_on_host(Attributes attributes);
    /// Looks at the window, but only once in a frame.
    void settle_size();
    /// False if the window has gone.
    bool resize_to_window();
    [[nodiscard]] bool is_current_draw_surface() const;

    const bool is_window_;
    const EGLNativeWindowType native_{};
    std::map<EGLint, EGLint> values_;

    mutable std::mutex
        mutex_;  ///< Guards what follows, which swap() uses without the driver's lock.
    wire::Extent extent_;
    std::unique_ptr<NativeWindow> window_;
    std::unique_ptr<Presenter> presenter_;
    bool may_use_window_ = true;
    bool holds_last_frame_ = false;

    /// What has happened since the last swap.
    struct {
        bool has_settled_size = false;
        bool has_told_age = false;
        bool has_damage_region = false;
    } frame_;
};

}  // namespace goldpipe::guest::egl
