// The shared memory of a ring pipe: a control page, the command ring and the reply ring.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

#include "transport/pipe/pipe.h"

namespace goldpipe {

/// One direction. Positions count bytes since the start and wrap at 2^32. Each word has a cache
/// line to itself, so that a store to one does not disturb a thread that is polling another.
struct RingControl {
    static constexpr std::size_t kCacheLine = 64;
    using Word = std::atomic<std::uint32_t>;

    alignas(kCacheLine) Word written;
    alignas(kCacheLine) Word read;
    alignas(kCacheLine) Word reader_needs;  ///< Bytes that the reader sleeps for; 0 while awake.
    alignas(kCacheLine) Word writer_needs;  ///< Room that the writer sleeps for; 0 while awake.
    alignas(kCacheLine) Word writer_cpu;    ///< One more than the CPU that it last ran on, or 0.
};
static_assert(sizeof(RingControl) == 320 && RingControl::Word::is_always_lock_free);

struct RingPlace {
    std::size_t control;  ///< Offsets in the shared memory.
    std::size_t data;
    std::uint32_t capacity;  ///< A power of two.
};

/// As large as any machine's page, so that guest and host need not agree on that.
inline constexpr std::size_t kControlPageSize = std::size_t{64} << 10;

inline constexpr RingPlace kCommandRing{0, kControlPageSize, 2 * Pipe::kMaxWindow};
inline constexpr RingPlace kReplyRing{sizeof(RingControl),
                                      kCommandRing.data + kCommandRing.capacity, Pipe::kMaxWindow};
inline constexpr std::size_t kRingMemorySize = kReplyRing.data + kReplyRing.capacity;

}  // namespace goldpipe
