// What the last few frames changed, so that a reused buffer is redrawn only where it is stale.
#pragma once

#include <deque>
#include <functional>
#include <numeric>

#include "transport/api/geometry.h"

namespace goldpipe::android {

class DamageHistory {
public:
    /// Notes the next frame's `damage`. Returns that, and all that a buffer of `age` has missed.
    Rect add(const Rect& damage, int age) {
        if (frames_.size() == kKept) frames_.pop_back();
        frames_.push_front(damage);
        if (age <= 0 || age >= std::ssize(frames_)) return kEverywhere;
        return std::accumulate(frames_.begin(), frames_.begin() + age, Rect(), std::bit_or());
    }

    void forget() { frames_.clear(); }

private:
    static constexpr std::size_t kKept = 8;
    std::deque<Rect> frames_;  ///< The newest first.
};

}  // namespace goldpipe::android
