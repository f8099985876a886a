// What the device leaves for the one that takes over if its renderer dies. It lies in memory that
// the renderer's parent keeps, and starts as zeros. The last device may have died at any moment, or
// been taken over by its guest, so nothing in it is trusted.
#pragma once

#include <linux/virtio_gpu.h>

#include <array>
#include <atomic>
#include <cstdint>

namespace goldpipe::host::virtio {

struct Ledger {
    struct Queue {
        static constexpr std::uint32_t kLargestSize = 32768;

        std::atomic<std::uint16_t> taken;
        std::atomic<std::uint16_t> given_back;
        /// By its head, one more than the place in the queue of each chain that has no answer yet.
        std::array<std::atomic<std::uint32_t>, kLargestSize> unanswered;
    };

    /// Linux takes the lowest number that is free, so these are enough for it.
    struct Numbers {
        [[nodiscard]] bool has(std::uint32_t id) const { return id < used.size() && used[id] != 0; }
        void set(std::uint32_t id, bool is_used) {
            if (id < used.size()) used[id] = is_used;
        }

        std::array<std::uint8_t, 65536> used;
    };

    /// A 2D resource, such as the console's. Its pixels are in the guest, and so are not lost.
    struct Picture {
        virtio_gpu_resource_create_2d request;
        std::uint32_t piece_count;
        std::array<virtio_gpu_mem_entry, 8192> pieces;
    };

    struct Objects {
        Numbers contexts;
        Numbers resources;
        std::array<Picture, 16> pictures;
        virtio_gpu_set_scanout scanout;
        /// The guest's address of each ring's control page, or 0.
        std::array<std::uint64_t, 8192> rings;
    };

    std::array<Queue, 2> queues;
    Objects objects;
};

}  // namespace goldpipe::host::virtio
