// A thread for slow work that its caller should not wait for.
#pragma once

#include <chrono>
#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <utility>

#include "transport/system/quiet_thread.h"
#include "transport/system/uncancellable.h"

namespace goldpipe {

/// It is never destroyed: see per_process().
class Worker {
public:
    /// Work that fails, or that finds the worker far behind, is dropped.
    void post(std::function<void()> work) {
        const std::lock_guard lock(mutex_);
        if (backlog_.size() == kLongestBacklog) return;
        if (!std::exchange(has_thread_, true)) start_quiet_thread([this] { run(); }).detach();
        backlog_.push_back(std::move(work));
        changed_.notify_all();
    }

    /// Waits for the backlog, but not for long.
    void drain() {
        const Uncancellable uncancellable;
        std::unique_lock lock(mutex_);
        changed_.wait_for(lock, std::chrono::seconds(2), [this] { return backlog_.empty(); });
    }

private:
    static constexpr std::size_t kLongestBacklog = 1024;

    void run() {
        std::unique_lock lock(mutex_);
        while (true) {
            changed_.wait(lock, [this] { return !backlog_.empty(); });
            const std::function<void()> work = std::move(backlog_.front());
            lock.unlock();
            try {
                work();
            } catch (const std::exception&) {
                // Nobody is waiting to hear.
            }
            lock.lock();
            backlog_.pop_front();
            changed_.notify_all();
        }
    }

    std::mutex mutex_;
    std::condition_variable changed_;
    std::deque<std::function<void()>> backlog_;
    bool has_thread_ = false;
};

}  // namespace goldpipe
