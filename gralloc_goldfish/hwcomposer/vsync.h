// The display's refresh, kept by the guest's own clock.
#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <thread>

namespace goldpipe::android {

/// Its thread sleeps for as long as it is not enabled.
class Vsync {
public:
    using Clock = std::chrono::steady_clock;

    /// Ticks fall on the multiples of `period`. One that is missed is not made up for.
    Vsync(std::chrono::nanoseconds period, std::function<void(Clock::time_point)> on_tick);
    Vsync(const Vsync&) = delete;
    Vsync& operator=(const Vsync&) = delete;
    ~Vsync();

    void enable(bool is_enabled);

private:
    void run();

    const std::function<void(Clock::time_point)> on_tick_;
    const std::chrono::nanoseconds period_;
    std::mutex mutex_;
    std::condition_variable changed_;

    bool is_enabled_ = false;
    bool is_stopping_ = false;
    std::thread thread_;
};

}  // namespace goldpipe::android
