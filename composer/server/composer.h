// The guest's composer: a Wayland server that gives its scene to the hardware composer at each
// refresh at which something has changed, and sleeps otherwise.
#pragma once

#include <atomic>
#include <thread>

#include "composer/server/display.h"
#include "composer/server/seat.h"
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

    wl_display* const wayland;
    wire::ScreenInfo screen;
    Scene scene;
    UpdateQueue updates;
    Seat seat{*this};
    std::vector<std::weak_ptr<Surface>> surfaces;

    std::vector<std::weak_ptr<ScreenObserver>> observers;

private:
    void refresh();
    void compose();
    /// On a thread of its own, from one renderer to the next.
    [[noreturn]] void listen_to_host(std::shared_ptr<guest::Stream> stream);
    void adopt_screen(const wire::ScreenInfo& info, bool is_new_host);
    std::unique_ptr<Display> open_display();

    Inbox inbox_;
    std::unique_ptr<Display> display_ = open_display();
    std::atomic<bool> has_vsync_waiting_ = false;
    bool is_stale_ = false;
    bool is_frozen_ = false;
    bool is_awake_ = false;
    std::vector<Transaction> transactions_;
    std::vector<std::shared_ptr<Callback>> composed_;  ///< Done when the host has finished.
    std::thread listener_;                             ///< It ends with the process.
};

}  // namespace goldpipe::compositor
