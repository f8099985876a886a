// A page of a guest's memory, in which the guest and the host count at the same time.
#pragma once

#include <atomic>
#include <cstdint>

namespace goldpipe::test {

struct alignas(4096) SharedCounter {
    /// The host finds the page by this.
    static constexpr std::uint64_t kMark = 0x7265746e756f6321;

    bool is_marked() const { return mark == kMark; }

    std::atomic<std::uint64_t> mark;
    std::atomic<std::uint64_t> count;
    std::atomic<bool> is_over;
};

}  // namespace goldpipe::test
