// Commits that wait: for a fence, for their time, or for the frame before to be seen. One that
// waits holds up only the later commits of its own surfaces.
#pragma once

#include <list>

#include "composer/server/surface.h"

namespace goldpipe::compositor {

class UpdateQueue {
public:
    /// `on_waiting` is called when only a refresh can let one through.
    UpdateQueue(wl_display* display, std::function<void()> on_waiting)
        : display_(display), on_waiting_(std::move(on_waiting)) {}

    /// Throws std::length_error if too many of the client's are waiting.
    void add(const wl_client* client, Update update);
    void forget(const Surface& surface);

    /// Applies all that can be. Those that are due by `deadline` count as due from now on.
    void advance(Clock::time_point deadline = {});

    /// Each update has a number, counting up.
    [[nodiscard]] std::uint64_t last_number() const { return last_number_; }
    [[nodiscard]] bool holds_any_up_to(std::uint64_t number, const wl_client* client) const;

private:
    struct Entry {
        const wl_client* client;
        std::uint64_t number;
        Update update;
        std::unique_ptr<Watch> watch;
    };

    bool is_ready(Entry& entry);

    wl_display* display_;
    const std::function<void()> on_waiting_;
    std::list<Entry> entries_;
    std::uint64_t last_number_ = 0;
    Clock::time_point deadline_;
    bool needs_refresh_ = false;
};

}  // namespace goldpipe::compositor
