// The guest's composer: a Wayland server that gives its scene to the hardware composer at each
// refresh at which something has changed, and sleeps otherwise.
#pragma once

#include <atomic>
#include <thread>

#include "composer/server/display.h"
#include "composer/server/host_clipboard.h"
#include "composer/server/host_window.h"
#include "composer/server/input_queue.h"
#include "composer/server/reporter.h"
#include "composer/server/transfers.h"
#include "composer/server/update_queue.h"
#include "transport/guest/stream.h"

namespace goldpipe::compositor {

/// Changes to layers, which appear together.
struct Transaction {
    std::vector<std::function<void()>> changes;
    std::shared_ptr<Callback> callback;
    std::uint64_t last_update = 0;  ///< The callback waits for the client's commits up to this.
};

/// It lives as long as its process. Throws if the renderer cannot be reached.
class Composer {
public:
    explicit Composer(wl_display* wayland_display);

    /// The picture has changed.
    void redraw();
    /// Something waits for the next refresh.
    void wake();
    void submit(Transaction transaction);
    void freeze() { is_frozen_ = true; }

    [[nodiscard]] std::uint32_t serial() const { return wl_display_next_serial(wayland); }
    /// The display's pixels to one unit of a Wayland window.
    [[nodiscard]] double scale() const;
    /// X11 has no such thing, so its server is told of a display with a scale of 1.
    [[nodiscard]] double scale_for(const wl_client* client) const {
        return client == x11_server ? 1 : scale();
    }

    wl_display* const wayland;
    wire::ScreenInfo screen;
    Scene scene;
    UpdateQueue updates;
    HostWindow host;
    Transfers transfers{wayland};
    Seat seat{*this};
    std::vector<std::weak_ptr<Surface>> surfaces;
    std::vector<std::weak_ptr<ScreenObserver>> observers;
    wl_client* x11_server = nullptr;

private:
    void refresh();
    void compose();
    /// Tells each surface whether it is in the frame.
    void note_fates(std::span<const Placed> placed, const Frame& frame);
    void handle(const wire::InputEvent& event);
    /// On a thread of its own, from one renderer to the next.
    [[noreturn]] void listen_to_host(std::shared_ptr<guest::Stream> stream);
    void adopt_screen(const wire::ScreenInfo& info, bool is_new_host);
    /// On a thread of the display's.
    void note_vsync();

    Inbox inbox_;
    Display display_{[this] { note_vsync(); }};
    DamageTracker damage_;
    InputQueue input_{*this};
    Reporter reporter_{*this};
    std::shared_ptr<HostClipboard> host_clipboard_ = std::make_shared<HostClipboard>(*this);
    std::atomic<bool> has_vsync_waiting_ = false;
    bool is_stale_ = false;
    bool is_frozen_ = false;
    bool is_awake_ = false;
    std::vector<Transaction> transactions_;
    std::vector<std::shared_ptr<Callback>> composed_;  ///< Done when the host has finished.
    Feedbacks presenting_;                             ///< Likewise.
    std::thread listener_;                             ///< It ends with the process.
};

}  // namespace goldpipe::compositor
