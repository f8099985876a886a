// A surface on an X11 window. On the composer's own X server, the frames of a whole window stay on
// the host, and the composer shows them in its place. Any other frame is read back and put into the
// window: one of a child window, of a window that has children, or of the front buffer.
#pragma once

#include "composer/client/egl_bridge.h"
#include "guest_encoder/android/window_buffers.h"
#include "guest_encoder/egl/copied_surface.h"

namespace goldpipe::guest::x11 {

class X11Drawable;

class X11Surface final : public egl::CopiedSurface {
public:
    X11Surface(const egl::Config& surface_config, const egl::Attributes& attributes,
               egl::WindowSystem& windows, egl::NativeId window);

    void set_swap_interval(EGLint interval) override;
    void set_presentation_time(std::int64_t nanoseconds) override;
    /// The display's, if the composer took the last frame, and so has paced it.
    [[nodiscard]] std::optional<std::chrono::nanoseconds> refresh_period();

private:
    void present(Context& context, const Rect& damage) override;
    void present_front(Context& context) override;
    std::vector<std::uint32_t> fetch_last_frame() override;
    void forget_host() override;
    void let_go() override;
    void interrupt() override;

    [[nodiscard]] X11Drawable& x11_window();
    /// After a frame has been sent the other way.
    void uncover();

    std::unique_ptr<wayland::X11Cover> cover_;       ///< Null if no frame can go that way.
    std::optional<android::WindowBuffers> buffers_;  ///< The cover's.
    goldpipe::android::GraphicBuffer covering_;      ///< The last frame, if it did.
};

}  // namespace goldpipe::guest::x11
