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

    void sent(Clock::time_point now) {
        sent_[(returned_ + waiting_) % sent_.size()] = {now, waiting_ + 1};
        ++waiting_;
    }

    /// Each echo gives the rate at which they pass, and the quickest the length of the line. Twice
    /// what the line holds at that rate is allowed.
    void returned(Clock::time_point now) {
        const auto [time, in_flight] = sent_[returned_++ % sent_.size()];
        const Clock::duration taken = std::max(now - time, Clock::duration(1));
        --waiting_;
        quickest_ = std::min(quickest_, taken);
        allowed_ = std::clamp<unsigned>(2 * in_flight * quickest_ / taken, kFewest, kMost);
        bunch_ = std::clamp<std::int64_t>(in_flight * kBunchTime / taken, kSmallestBunch,
                                          kMost + kSmallestBunch - allowed_);
    }

    [[nodiscard]] unsigned waiting() const { return waiting_; }
    /// How many to wait for now. They are collected in bunches, since each wake-up costs the host.
    [[nodiscard]] unsigned due() const {
        return waiting_ >= allowed_ + bunch_ ? waiting_ - allowed_ : 0;
    }

private:
    static constexpr unsigned kSmallestBunch = 4;
    /// Where they pass more quickly, a bunch is as many as pass in this time.
    static constexpr std::chrono::milliseconds kBunchTime{2};
    static constexpr unsigned kFewest = 8;
    /// Their replies must fit in a socket's buffer, or both ends could wait to send.
    static constexpr unsigned kMost = 124;

    struct Echo {
        Clock::time_point time;
        unsigned in_flight = 0;
    };

    std::array<Echo, kMost + kSmallestBunch> sent_;
    unsigned returned_ = 0;
    unsigned waiting_ = 0;
    unsigned allowed_ = kFewest;
    unsigned bunch_ = kSmallestBunch;
    Clock::duration quickest_ = std::chrono::hours(1);
};

}  // namespace goldpipe::guest
