// A surface whose swaps appear in a window, and whose size follows that window's.
#pragma once

#include "guest_encoder/egl/presenter.h"
#include "guest_encoder/egl/surface.h"

namespace goldpipe::guest::egl {

class WindowSurface final : public Surface {
public:
    static constexpr EGLint kBadNative = EGL_BAD_NATIVE_WINDOW;

    WindowSurface(const Config& surface_config, const Attributes& attributes, WindowSystem& windows,
                  NativeId window);

    std::optional<EGLint> query(EGLint name) override;
    void set_damage_region() override;
    void prepare() override;
    void expect(wire::Extent viewport) override;
    void swap_buffers(Context& context) override;
    void finish() override;
    void destroyed() override;

    const NativeId native;

private:
    /// Looks at the window, but only once in a frame.
    void settle_size();
    /// False if the window has gone.
    bool follow_window();

    const std::unique_ptr<NativeDrawable> window_;

    std::mutex mutex_;  ///< Guards what follows, since not every call holds the driver's lock.
    std::unique_ptr<Presenter> presenter_;
    bool may_ask_window_ = true;
    bool holds_last_frame_ = false;

    /// What has happened since the last swap.
    struct {
        bool has_settled_size = false;
        bool has_told_age = false;
        bool has_damage_region = false;
    } frame_;
};

}  // namespace goldpipe::guest::egl
