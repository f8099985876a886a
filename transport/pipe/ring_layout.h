// The shared memory of a ring pipe: a control page, the command ring and the reply ring.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>

#include "transport/pipe/pipe.h"
#include "transport/system/mapping.h"

namespace goldpipe {

/// One direction. Positions count bytes since the start and wrap at 2^32. Words that change apart
/// have a cache line each, so that a store to one does not disturb a thread that polls another.
struct RingControl {
    static constexpr std::size_t kCacheLine = 64;
    using Word = std::atomic<std::uint32_t>;

    alignas(kCacheLine) Word written;
    Word origin;  ///< A position that lies at the ring's start. It changes only in an empty ring.
    alignas(kCacheLine) Word read;
    Word heeds_origin;  ///< Set by a reader that does. For any other, `origin` stays 0.
    alignas(kCacheLine) Word reader_needs;  ///< Bytes that the reader sleeps for; 0 while awake.
    alignas(kCacheLine) Word writer_needs;  ///< Room that the writer sleeps for; 0 while awake.
    alignas(kCacheLine) Word writer_cpu;    ///< One more than the CPU that it last ran on, or 0.
};
static_assert(sizeof(RingControl) == 320 && RingControl::Word::is_always_lock_free);

struct RingPlace {
    std::size_t data;        ///< Its offset in the shared memory.
    std::uint32_t capacity;  ///< A power of two.
};

/// As large as any machine's page, so that guest and host need not agree on that.
inline constexpr std::size_t kControlPageSize = std::size_t{64} << 10;

inline constexpr RingPlace kCommandRing{kControlPageSize, 2 * Pipe::kMaxWindow};
inline constexpr RingPlace kReplyRing{kCommandRing.data + kCommandRing.capacity, Pipe::kMaxWindow};
inline constexpr std::size_t kRingMemorySize = kReplyRing.data + kReplyRing.capacity;

/// One side's view of it. Each ring is mapped twice, back to back, so that no message is ever split
/// by its end.
struct RingMemory {
    /// Only the room, for the caller to fill.
    RingMemory(std::size_t command_capacity, std::size_t reply_capacity)
        : commands(2 * command_capacity), replies(2 * reply_capacity) {}

    /// From a file of kRingMemorySize bytes.
    explicit RingMemory(const Descriptor& file)
        : RingMemory(kCommandRing.capacity, kReplyRing.capacity) {
        control.share(0, kControlPageSize, file, 0);
        for (const std::size_t copy : {0, 1}) {
            commands.share(copy * kCommandRing.capacity, kCommandRing.capacity, file,
                           kCommandRing.data);
            replies.share(copy * kReplyRing.capacity, kReplyRing.capacity, file, kReplyRing.data);
        }
    }

    Mapping control{kControlPageSize};  ///< The commands' RingControl, and then the replies'.
    Mapping commands;
    Mapping replies;
};

}  // namespace goldpipe
