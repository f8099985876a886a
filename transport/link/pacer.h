// How many echoes a stream may have on their way. A few are enough to keep a near host busy, and
// more would only let the program run ahead of it. A far host needs enough to fill the line.
#pragma once

#include <algorithm>
#include <array>
#include <chrono>

namespace goldpipe::guest {

class Pacer {
public:
    using Clock = std::chrono::steady_clock;

    void sent(Clock::time_point now) { sent_[(returned_ + waiting_++) % sent_.size()] = now; }

    /// An echo that was nearly as quick as the quickest spent its time on the line, and not in a
    /// queue at the host.
    void returned(Clock::time_point now) {
        const Clock::duration taken = now - sent_[returned_++ % sent_.size()];
        --waiting_;
        quickest_ = std::min(quickest_, taken);
        allowed_ = std::clamp(taken < 2 * quickest_ ? allowed_ + 1 : allowed_ - 1, kFewest, kMost);
    }

    [[nodiscard]] unsigned waiting() const { return waiting_; }
    /// How many to wait for now. They are collected in bunches, since each wake-up costs the host.
    [[nodiscard]] unsigned due() const {
        return waiting_ >= allowed_ + kBunch ? waiting_ - allowed_ : 0;
    }

private:
    static constexpr unsigned kBunch = 4;
    static constexpr unsigned kFewest = 8;
    /// Their replies must fit in a socket's buffer, or both ends could wait to send.
    static constexpr unsigned kMost = 124;

    std::array<Clock::time_point, kMost + kBunch> sent_;
    unsigned returned_ = 0;
    unsigned waiting_ = 0;
    unsigned allowed_ = kFewest;
    Clock::duration quickest_ = std::chrono::hours(1);
};

}  // namespace goldpipe::guest
