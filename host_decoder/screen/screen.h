// A guest's display: its mode, the last composed frame, whatever shows that, and its input.
#pragma once

#include <functional>
#include <future>
#include <map>
#include <mutex>

#include "host_decoder/public/renderer_process.h"
#include "host_decoder/screen/compositor.h"
#include "host_decoder/screen/desktop.h"
#include "host_decoder/screen/reports.h"
#include "host_decoder/threads/mailbox.h"

namespace goldpipe::host {

/// The `code` of a kDisplay that comes of a change to the window.
inline constexpr std::uint32_t kByWindow = 1;

/// Shows a screen's frames to somebody.
class Viewer {
public:
    virtual ~Viewer() = default;
    /// From any thread, with that thread's bench.
    virtual void announce_frame(Workbench& bench) = 0;
    /// From any thread. The screen's desktop has requests.
    virtual void announce_requests() {}
    [[nodiscard]] virtual bool is_seen() const { return true; }
};

class Screen {
public:
    using Listener = Mailbox<wire::InputEvent>;
    /// Null if there is to be none. Throws std::runtime_error if there can be none.
    using OpenViewer = std::function<std::unique_ptr<Viewer>(Screen&)>;

    Screen(const Display& host_display, const Settings& settings, OpenViewer open_viewer);

    /// The first call opens the viewer, if there is to be one.
    wire::ScreenInfo describe();
    [[nodiscard]] DisplayMode mode() const;
    /// It shows from the next composition on. Throws ProtocolError for one that is out of range.
    void set_mode(const DisplayMode& mode);

    /// Throws EglError.
    void compose(Workbench& bench, Compositor& compositor, std::vector<Layer> layers,
                 Changes changes);

    /// Leaves it for the viewer, if there is one.
    template <typename Value>
    void request(std::optional<Value> Desktop::Requests::*kind, std::type_identity_t<Value> value) {
        if (describe().has_window == 0) return;
        desktop.request(kind, std::move(value));
        viewer_->announce_requests();
    }

    /// A frame on its way to an X11 window of the guest's, with its bottom row at t = 0. The
    /// settings say whether it is kept for a screenshot, or shown. It counts only until one is
    /// composed.
    void note_foreign_frame(Workbench& bench, const std::shared_ptr<Picture>& frame);

    /// Opaque RGBA rows from the top, of the last frame that showed anything. May be empty. Only
    /// one thread may take them.
    std::pair<PictureHeader, std::vector<std::uint32_t>> screenshot();
    [[nodiscard]] std::uint64_t picture_count() const { return picture_count_; }

    /// It gets the input for as long as it lives, starting with a kDisplay.
    std::shared_ptr<Listener> listen();
    /// Its position is on the picture, as that is turned.
    void deliver(wire::InputEvent event);
    Reports::Report take_report(std::uint32_t number);

    // For the viewer.
    [[nodiscard]] Extent picture_extent() const { return extent_; }
    /// With its top row at t = 0, or null if the screen is blank. Nothing draws into it while the
    /// viewer holds it, and nothing waits for the viewer either.
    [[nodiscard]] std::shared_ptr<Picture> frame();
    /// The same, and where it differs from the frame of that `number`, which becomes this one's.
    [[nodiscard]] std::pair<std::shared_ptr<Picture>, Damage> frame_since(std::uint64_t& number);
    /// The size that the next picture will have.
    [[nodiscard]] Extent next_picture_extent() const;
    /// Changes the mode to suit a window of this size. A scale that the user has chosen stays.
    void follow_window(Extent size, double scale);
    /// From the display's coordinates to the picture's, as that is turned.
    [[nodiscard]] Rect on_picture(const Rect& rect) const;

    const Display& display;
    const WindowSettings window_settings;
    Desktop desktop;
    Reports reports;
    /// How many of the guest's streams have composed, and are still there.
    std::atomic<int> composers = 0;

private:
    /// A client's buffer that stands in for a composed picture.
    struct Loan {
        Layer layer;
        std::future<void> returned;  ///< When no viewer has it any longer.
    };

    /// Also says what of it is out of date, once `damage` has been added.
    Damage take_next_frame(Job& job, Extent extent, Damage damage);
    void draw(Workbench& bench, Compositor& compositor, std::span<const Layer> layers,
              Extent extent, Damage damage);
    void borrow(const Layer& layer, Damage damage);
    void announce(Workbench& bench);

    const bool keeps_foreign_frames_;
    const bool shows_foreign_frames_;
    const OpenViewer open_viewer_;

    mutable std::mutex input_mutex_;  ///< Apart, so that input need not wait for a composition.
    DisplayMode mode_;
    std::uint32_t dpi_;
    std::vector<std::weak_ptr<Listener>> listeners_;

    std::mutex mutex_;  ///< For the frames. Its holder waits for neither the GPU nor a viewer.
    PicturePool pictures_{display};
    std::shared_ptr<Picture> frame_;
    std::optional<Loan> loan_;  ///< If `frame_` is one.
    DamageLog damage_;
    /// The number of the frame that each of the pool's pictures holds.
    std::map<std::weak_ptr<Picture>, std::uint64_t, std::owner_less<>> numbers_;
    /// Damage counts from a frame of the same stream's, in the same mode.
    std::tuple<const Compositor*, Extent, std::uint32_t> last_source_;
    std::atomic<Extent> extent_;  ///< Of `frame_`.
    std::atomic<std::uint64_t> picture_count_ = 0;
    bool is_blank_ = true;  ///< Then `frame_` still has the last picture.
    bool has_composed_ = false;
    std::shared_ptr<Picture> foreign_frame_;
    Workbench camera_{display};

    std::once_flag viewer_tried_;
    std::atomic<bool> has_viewer_ = false;
    std::unique_ptr<Viewer> viewer_;  ///< Last, so that its thread ends first.
};

}  // namespace goldpipe::host
