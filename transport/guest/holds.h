// The fences that stand between some commands and their execution. A stream that has been told to
// wait for a fence is held by it, and so is every stream that awaits a later point of that one.
// Knowing that, the guest keeps whatever need not wait off those streams.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "transport/guest/fence.h"

namespace goldpipe::guest {

/// A fence counts for as long as its owner keeps it, which is until it has signalled.
class Holds {
public:
    void add(const std::weak_ptr<const Fence>& fence) {
        std::erase_if(fences_, [](const auto& each) { return each.expired(); });
        if (!has(fence)) fences_.push_back(fence);
    }

    void add(const Holds& other) {
        for (const auto& fence : other.fences_) add(fence);
    }

    [[nodiscard]] bool is_within(const Holds& other) const {
        return std::ranges::all_of(fences_, [&](const auto& fence) { return other.has(fence); });
    }
    [[nodiscard]] bool is_empty() const { return is_within({}); }

    /// Until all have signalled. It takes the time from `timeout`, and is false if that ran out.
    bool wait(std::chrono::nanoseconds& timeout) const {
        return std::ranges::all_of(fences_, [&](const auto& each) {
            const std::shared_ptr<const Fence> fence = each.lock();
            const auto start = std::chrono::steady_clock::now();
            const bool has_signalled = !fence || fence->wait(timeout);
            timeout -= std::min<std::chrono::nanoseconds>(timeout,
                                                          std::chrono::steady_clock::now() - start);
            return has_signalled;
        });
    }

private:
    [[nodiscard]] bool has(const std::weak_ptr<const Fence>& fence) const {
        return fence.expired() || std::ranges::any_of(fences_, [&](const auto& each) {
                   return !each.owner_before(fence) && !fence.owner_before(each);
               });
    }

    std::vector<std::weak_ptr<const Fence>> fences_;
};

/// One of GL's or EGL's timeouts, cut short where a clock would overflow.
inline std::chrono::nanoseconds timeout_of(std::uint64_t nanoseconds) {
    return std::chrono::nanoseconds(std::min(nanoseconds, std::uint64_t{1} << 62));
}

}  // namespace goldpipe::guest
