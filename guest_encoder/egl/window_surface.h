// A surface whose swaps appear in a window, and whose size follows that window's.
#pragma once

#include <mutex>

#include "guest_encoder/egl/surface.h"

namespace goldpipe::guest::egl {

class WindowSurface : public Surface {
public:
    static constexpr EGLint kBadNative = EGL_BAD_NATIVE_WINDOW;

    std::optional<EGLint> query(EGLint name) override;
    void set_damage_region() override;
    void recover() override;
    void prepare() override;
    void expect(wire::Extent viewport) override;
    void swap_buffers(Context& context, const Rect& damage) override;
    void destroyed() override;

    const NativeId native;

protected:
    WindowSurface(const Config& surface_config, const Attributes& attributes, NativeId window)
        : Surface(surface_config, attributes, EGL_WINDOW_BIT), native(window) {}

    /// The last step of a constructor.
    void create_for_window();

    // These are called with `mutex` held, and never after let_go().

    /// The size that the next frame should have. Empty if the window has gone.
    virtual std::optional<wire::Extent> measure() = 0;
    /// Sends the swap.
    virtual void present(Context& context, const Rect& damage) = 0;
    /// Drops what it holds of a host that has gone.
    virtual void forget_host() = 0;
    /// The program has destroyed the surface, and may now destroy the window.
    virtual void let_go() = 0;

    std::mutex mutex;  ///< Not every call holds the driver's lock.

private:
    /// Looks at the window, but only once in a frame.
    void settle_size();
    /// False if the window has gone.
    bool follow_window();

    bool has_window_ = true;
    bool holds_last_frame_ = false;

    /// What has happened since the last swap.
    struct {
        bool has_settled_size = false;
        bool has_told_age = false;
        bool has_damage_region = false;
    } frame_;
};

}  // namespace goldpipe::guest::egl
