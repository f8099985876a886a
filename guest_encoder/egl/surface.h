// An EGLSurface. As it stands it is a pbuffer; windows and pixmaps add to it.
#pragma once

#include "guest_encoder/egl/host_object.h"
#include "guest_encoder/egl/window_system.h"
#include "guest_encoder/gl/context.h"

namespace goldpipe::guest::egl {

class Surface : public HostObject, public Drawable {
public:
    static constexpr EGLint kBadHandle = EGL_BAD_SURFACE;

    Surface(const Config& surface_config, const Attributes& attributes);

    [[nodiscard]] wire::Extent extent() const { return extent_; }
    [[nodiscard]] bool is_pixmap() const { return kind_ == EGL_PIXMAP_BIT; }

    /// eglQuerySurface. Empty for what only a pbuffer has, which leaves the program's value alone.
    virtual std::optional<EGLint> query(EGLint name);
    void set_attribute(EGLint name, EGLint value);
    /// eglBindTexImage or eglReleaseTexImage.
    void use_as_texture(bool is_bound, EGLint buffer) const;
    virtual void set_damage_region() { throw EglError{EGL_BAD_MATCH}; }
    /// These two are hints, of use only to a window that takes buffers.
    virtual void set_swap_interval(EGLint /*interval*/) {}
    virtual void set_presentation_time(std::int64_t /*nanoseconds*/) {}

    // Only the thread on which the surface is, or is about to be, current may call these.
    /// A surface outlives the loss of the host, though its picture does not (EGL 1.5, section 2.7).
    virtual void recover() { create_on_host(extent()); }
    /// Before it is made current.
    virtual void prepare() {}
    /// `damage` has y upwards.
    virtual void swap_buffers(Context& context, const Rect& damage);
    void flushed() override;
    [[nodiscard]] Buffering buffering() const override { return buffering_; }
    /// GLX's configs choose, before the surface is first current.
    void set_buffering(Buffering buffering) { buffering_ = buffering; }
    void copy_to_front(Context& context, const Rect& area) override;
    /// eglWaitNative.
    virtual void take_native_drawing() {}
    /// For the current draw surface.
    void copy_to(NativeDrawable& target) const;

    const Config config;
    std::atomic<const ThreadState*> owner = nullptr;  ///< It changes under the EGL lock.

protected:
    /// `kind` is a bit of EGL_SURFACE_TYPE. The surface is not on the host yet.
    Surface(Config surface_config, const Attributes& attributes, EGLint kind);
    void create_on_host(wire::Extent size);
    /// False if the host has no memory for it, and then the size stays. It may be called with the
    /// present size, and is then free unless the last call could not wait for its answer.
    bool resize_on_host(wire::Extent size);
    /// Calls `send(stream)` in its turn with all else that is done to the surface.
    void change_on_host(const std::function<void(Stream&)>& send) const;

    [[nodiscard]] bool is_current_draw_surface() const;
    [[nodiscard]] EGLint value(EGLint name) const { return values_.at(name); }

private:
    const EGLint kind_;
    Buffering buffering_ = kind_ == EGL_WINDOW_BIT ? Buffering::kDouble : Buffering::kBackOnly;
    std::map<EGLint, std::atomic<EGLint>> values_;  ///< Its names never change.
    std::atomic<wire::Extent> extent_;
    bool is_size_in_doubt_ = false;
};

}  // namespace goldpipe::guest::egl
