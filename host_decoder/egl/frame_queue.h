// An X11 window's frames, between the thread that draws them and the one that reads them back.
#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>

#include "host_decoder/egl/picture.h"

namespace goldpipe::host {

class FrameQueue {
public:
    /// Null for a frame that there was no memory for.
    void push(std::shared_ptr<Picture> frame) {
        const std::lock_guard lock(mutex_);
        if (frames_.size() == kLimit) frames_.pop_front();
        frames_.push_back(std::move(frame));
        changed_.notify_one();
    }

    /// Waits for one. Empty once the queue is closed.
    std::optional<std::shared_ptr<Picture>> next() {
        std::unique_lock lock(mutex_);
        changed_.wait(lock, [this] { return is_closed_ || !frames_.empty(); });
        if (frames_.empty()) return std::nullopt;
        std::shared_ptr<Picture> frame = std::move(frames_.front());
        frames_.pop_front();
        return frame;
    }

    void close() {
        const std::lock_guard lock(mutex_);
        is_closed_ = true;
        changed_.notify_all();
    }

private:
    /// More than a guest that paces itself ever has in flight.
    static constexpr std::size_t kLimit = 4;

    std::mutex mutex_;
    std::condition_variable changed_;
    std::deque<std::shared_ptr<Picture>> frames_;
    bool is_closed_ = false;
};

}  // namespace goldpipe::host
