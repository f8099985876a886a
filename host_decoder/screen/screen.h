// A guest's display: its mode, the last composed frame, whatever shows that, and its input.
#pragma once

#include <functional>
#include <mutex>

#include "host_decoder/egl/frame_queue.h"
#include "host_decoder/egl/workbench.h"
#include "host_decoder/public/renderer_process.h"
#include "host_decoder/screen/compositor.h"
#include "host_decoder/server/mailbox.h"

namespace goldpipe::host {

/// Shows a screen's frames to somebody.
class Viewer {
public:
    virtual ~Viewer() = default;
    /// From any thread.
    virtual void announce_frame() = 0;
};

class Screen {
public:
    using Listener = Mailbox<wire::InputEvent>;
    /// Throws std::runtime_error if there can be none.
    using OpenViewer = std::function<std::unique_ptr<Viewer>(Screen&)>;

    Screen(const Display& host_display, const Settings& settings, OpenViewer open_viewer);

    /// The first call opens the viewer, if there is to be one.
    wire::ScreenInfo describe();

    /// Throws EglError.
    void compose(const Driver& gl, Compositor& compositor, std::span<const Layer> layers);
    /// A frame on its way to an X11 window of the guest's. It is the screenshot, failing another.
    void note_foreign_frame(const Frame& frame);
    /// Opaque RGBA rows from the top, of the last frame that showed anything. May be empty.
    std::pair<PictureHeader, std::vector<std::uint32_t>> screenshot();

    /// It gets the input for as long as it lives.
    std::shared_ptr<Listener> listen();
    void deliver(const wire::InputEvent& event);

    // For the viewer.

    /// Draws the frame into `area` of the draw framebuffer, and black around it.
    void blit(const Driver& gl, const Rect& area);
    /// Copies the frame as XRGB, unless it is blank. `pitch` is in pixels.
    bool copy(const Driver& gl, void* pixels, int pitch);

    const Display& display;
    const DisplayMode mode;

private:
    const bool keeps_foreign_frames_;
    const OpenViewer open_viewer_;

    std::mutex input_mutex_;  ///< Apart, so that input need not wait for a composition.
    std::vector<std::weak_ptr<Listener>> listeners_;

    std::mutex mutex_;  ///< For the frames.
    std::optional<Image> frame_;
    bool is_blank_ = true;  ///< Then `frame_` still has the last picture.
    Frame foreign_frame_;
    std::optional<Workbench> camera_;

    std::once_flag viewer_tried_;
    std::atomic<bool> has_viewer_ = false;
    std::unique_ptr<Viewer> viewer_;  ///< Last, so that its thread ends first.
};

/// From the read framebuffer. `pitch` is in pixels.
void read_xrgb(const Driver& gl, Extent extent, void* pixels, int pitch);

}  // namespace goldpipe::host
