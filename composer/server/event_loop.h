// The composer's one thread, and the ways to be woken on it.
#pragma once

#include <wayland-server-core.h>

#include <chrono>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "transport/system/descriptor.h"

namespace goldpipe::compositor {

using Clock = std::chrono::steady_clock;

/// The time, as Wayland's events carry it.
inline std::uint32_t milliseconds_now() {
    return std::chrono::floor<std::chrono::milliseconds>(Clock::now().time_since_epoch()).count();
}

/// Calls `on_ready` while a descriptor is readable, or as `events` says. That call may destroy the
/// watch.
class Watch {
public:
    Watch(wl_display* display, int fd, std::function<void()> on_ready,
          std::uint32_t events = WL_EVENT_READABLE)
        : on_ready_(std::move(on_ready)),
          source_(wl_event_loop_add_fd(wl_display_get_event_loop(display), fd, events, dispatch,
                                       this)) {
        if (source_ == nullptr) throw_errno("cannot watch a descriptor");
    }
    Watch(const Watch&) = delete;
    Watch& operator=(const Watch&) = delete;
    ~Watch() { wl_event_source_remove(source_); }

    /// From now on `on_ready` is also called after whatever else has woken the thread.
    void follow_all_work() { wl_event_source_check(source_); }

private:
    static int dispatch(int /*fd*/, std::uint32_t /*mask*/, void* watch) noexcept {
        const std::function<void()> on_ready = static_cast<Watch*>(watch)->on_ready_;
        on_ready();
        return 0;
    }

    std::function<void()> on_ready_;
    wl_event_source* source_;
};

/// Calls `on_due` once for each time that it is started.
class Timer {
public:
    Timer(wl_display* display, std::function<void()> on_due)
        : on_due_(std::move(on_due)),
          source_(wl_event_loop_add_timer(wl_display_get_event_loop(display), dispatch, this)) {
        if (source_ == nullptr) throw_errno("cannot make a timer");
    }
    Timer(const Timer&) = delete;
    Timer& operator=(const Timer&) = delete;
    ~Timer() { wl_event_source_remove(source_); }

    void start(std::chrono::milliseconds delay) {
        wl_event_source_timer_update(source_, static_cast<int>(delay.count()));
    }

private:
    static int dispatch(void* timer) noexcept {
        static_cast<Timer*>(timer)->on_due_();
        return 0;
    }

    std::function<void()> on_due_;
    wl_event_source* source_;
};

/// Runs work that other threads post.
class Inbox {
public:
    explicit Inbox(wl_display* display);
    void post(std::function<void()> work);

private:
    void run_all();

    Descriptor bell_;
    std::mutex mutex_;
    std::vector<std::function<void()>> work_;
    Watch watch_;
};

}  // namespace goldpipe::compositor
