#include "gralloc_goldfish/hwcomposer/vsync.h"

#include <utility>

#include "transport/system/quiet_thread.h"

namespace goldpipe::android {

Vsync::Vsync(std::chrono::nanoseconds period, std::function<void(Clock::time_point)> on_tick)
    : on_tick_(std::move(on_tick)),
      period_(period),
      thread_(start_quiet_thread([this] { run(); })) {}

Vsync::~Vsync() {
    {
        const std::lock_guard lock(mutex_);
        is_stopping_ = true;
    }
    changed_.notify_one();
    thread_.join();
}

void Vsync::enable(bool is_enabled) {
    const std::lock_guard lock(mutex_);
    if (!std::exchange(is_enabled_, is_enabled) && is_enabled) changed_.notify_one();
}

void Vsync::run() {
    std::unique_lock lock(mutex_);
    while (true) {
        changed_.wait(lock, [this] { return is_enabled_ || is_stopping_; });
        const Clock::time_point tick((Clock::now().time_since_epoch() / period_ + 1) * period_);
        if (changed_.wait_until(lock, tick, [this] { return is_stopping_; })) return;
        if (!is_enabled_) continue;
        lock.unlock();
        on_tick_(tick);
        lock.lock();
    }
}

}  // namespace goldpipe::android
