// An ANativeWindow whose frames appear on a wl_surface.
#pragma once

#include "composer/client/sink.h"

namespace goldpipe::wayland {

class SurfaceWindow : public android::NativeWindow {
public:
    /// `surface` is kept for as long as the window is, or until detach().
    static std::shared_ptr<SurfaceWindow> create(const std::shared_ptr<wl_display>& display,
                                                 std::shared_ptr<wl_surface> surface, Extent extent,
                                                 PixelFormat format);

    /// Lets go of the surface and of the connection. The producer's calls fail from now on.
    void detach();

    /// Told the size of each frame that is attached to the surface. Set it before the first.
    std::function<void(Extent)> on_attach;

private:
    struct Attachment {
        std::unique_ptr<Connection> connection;
        std::shared_ptr<wl_surface> surface;
        Proxy<wl_surface> wrapper;
        std::unique_ptr<Sink> sink;
    };

    SurfaceWindow(const Defaults& defaults, bool has_dma_bufs);
    ~SurfaceWindow() override;

    /// Otherwise a program that ends straight after a swap would never have that frame seen.
    void wait_for_last_frame();
    static void at_exit();

    void show_frames();
    void collect_releases(Fence::Timeout timeout);

    std::atomic<int> waiting_frames_ = 0;
    std::mutex attachment_mutex_;
    std::optional<Attachment> attachment_;
    bool has_unseen_frames_ = false;
};

}  // namespace goldpipe::wayland
