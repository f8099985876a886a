// A window's frames, between the thread that reads them back and the one that sends them.
#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "host_decoder/gl/channel_order.h"
#include "transport/wire/messages.h"

namespace goldpipe::host {

struct Frame {
    wire::Extent extent;
    std::vector<std::uint32_t> pixels;  ///< BGRA in memory, bottom row first.

    void swap_red_and_blue() { host::swap_red_and_blue(pixels); }
    void flip() {
        const auto row = [this](int y) { return pixels.begin() + y * extent.width; };
        for (int y = 0; y < extent.height / 2; ++y) {
            std::swap_ranges(row(y), row(y + 1), row(extent.height - 1 - y));
        }
    }
};

class FrameQueue {
public:
    /// A frame to fill, with the memory of an earlier one where possible.
    Frame blank() {
        const std::lock_guard lock(mutex_);
        return std::exchange(spare_, {});
    }

    void push(Frame frame) {
        const std::lock_guard lock(mutex_);
        if (frames_.size() == kLimit) frames_.pop_front();
        frames_.push_back(std::move(frame));
        changed_.notify_one();
    }

    /// Gives back the frame that was `sent`, and waits for the next. Empty once the queue is
    /// closed.
    std::optional<Frame> next(Frame sent) {
        std::unique_lock lock(mutex_);
        spare_ = std::move(sent);
        changed_.wait(lock, [this] { return is_closed_ || !frames_.empty(); });
        if (frames_.empty()) return std::nullopt;
        Frame frame = std::move(frames_.front());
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
    std::deque<Frame> frames_;
    Frame spare_;
    bool is_closed_ = false;
};

}  // namespace goldpipe::host
