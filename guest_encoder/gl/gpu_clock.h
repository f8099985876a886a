// GL_TIMESTAMP, which a browser reads in every frame. The GPU's clock counts nanoseconds as the
// guest's does, so one reading of it serves for a while.
#pragma once

#include <algorithm>
#include <chrono>
#include <optional>

#include "transport/api/gl.h"

namespace goldpipe::guest {

class GpuClock {
public:
    using Clock = std::chrono::steady_clock;

    /// The host's reply has just come.
    void set(GLint64 nanoseconds, Clock::time_point now) {
        // Its first two readings have to show that it runs at all.
        is_running_ = read_at_ && nanoseconds > reading_;
        reading_ = least_ = nanoseconds;
        read_at_ = now;
    }
    /// The program has been given this result of a query, which may be a time.
    void note_result(GLint64 result) { least_ = std::max(least_, result); }
    void forget() { is_running_ = false; }

    /// Never later than the truth, or earlier than a time that the program has seen. Empty if the
    /// host has to be asked.
    [[nodiscard]] std::optional<GLint64> estimate(Clock::time_point now) const {
        if (!is_running_ || !read_at_ || now - *read_at_ > kLifetime) return std::nullopt;
        const GLint64 passed = std::chrono::nanoseconds(now - *read_at_).count();
        const GLint64 estimate = reading_ + passed - passed / kLargestDrift;
        return estimate >= least_ ? std::optional(estimate) : std::nullopt;
    }

private:
    static constexpr std::chrono::milliseconds kLifetime{500};
    static constexpr GLint64 kLargestDrift = 2000;  ///< One part in as many.

    GLint64 reading_ = 0;
    GLint64 least_ = 0;
    std::optional<Clock::time_point> read_at_;
    bool is_running_ = false;
};

}  // namespace goldpipe::guest
