// A mutex for what takes a few nanoseconds, and what two threads seldom want at once.
#pragma once

#include <atomic>
#include <thread>

namespace goldpipe::host {

/// It costs one locked instruction where std::mutex costs two, as it has no sleeper to wake.
class BriefMutex {
public:
    void lock() {
        while (is_held_.test_and_set(std::memory_order_acquire)) std::this_thread::yield();
    }
    void unlock() { is_held_.clear(std::memory_order_release); }

private:
    std::atomic_flag is_held_;
};

}  // namespace goldpipe::host
