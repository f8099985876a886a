// Plays both a VMM and its guest's kernel to the GPU device, and so can say what neither would.
#pragma once

#include <gtest/gtest.h>
#include <linux/virtio_gpu.h>

#include "host_decoder/server/renderer.h"
#include "tests/virtio/memory_map.h"
#include "transport/pipe/socket.h"

namespace goldpipe::test {

struct QueueEntry {
    static constexpr std::uint16_t kNext = 1;
    static constexpr std::uint16_t kWritable = 2;
    static constexpr std::uint16_t kIndirect = 4;

    std::uint64_t address;
    std::uint32_t length;
    std::uint16_t flags;
    std::uint16_t next;
};

/// Those of QEMU's docs/interop/vhost-user.rst.
enum class VmmRequest : std::uint32_t {
    kSetMemoryTable = 5,
    kSetQueueSize = 8,
    kSetQueueAddresses = 9,
    kSetQueueBase = 10,
    kGetQueueBase = 11,
    kSetQueueKick = 12,
    kSetQueueCall = 13,
    kGetProtocolFeatures = 15,
    kSetProtocolFeatures = 16,
};

class Device : public testing::Test {
protected:
    Device();
    ~Device() override;

    /// Puts bytes among the commands, and returns their address.
    std::uint64_t place(std::span<const std::byte> bytes);
    /// The `next` of each entry counts from the first. Returns the chain's head.
    std::uint16_t offer(std::vector<QueueEntry> chain);
    /// Waits for the device to give it back, and returns how many bytes it wrote.
    std::uint32_t await(std::uint16_t head) const;
    [[nodiscard]] std::optional<std::uint32_t> written_for(std::uint16_t head) const;

    /// A command whose parts follow each other.
    std::uint16_t post(const auto&... parts) {
        const std::uint64_t start = next_command_;
        (place(bytes_of(parts)), ...);
        return offer(
            {{start, static_cast<std::uint32_t>(next_command_ - start), QueueEntry::kNext, 1},
             {vm::kAnswers, 2048, QueueEntry::kWritable}});
    }
    /// The same, but it waits, and returns the type of the response.
    std::uint32_t execute(const auto&... parts) {
        await(post(parts...));
        return at<virtio_gpu_ctrl_hdr>(vm::kAnswers).type;
    }

    template <typename T>
    [[nodiscard]] T& at(std::uint64_t address) const {
        return *reinterpret_cast<T*>(memory.bytes().data() + address);
    }

    void tell(VmmRequest kind, std::vector<std::uint64_t> body, const Descriptor& attachment = {},
              bool needs_reply = false) const;
    /// The word that the device replies with.
    std::uint64_t ask(VmmRequest kind, std::vector<std::uint64_t> body,
                      const Descriptor& attachment = {}) const;

    /// Unplugs the device, and returns what it has logged.
    std::string finish();

    const Descriptor file = create_shared_memory("guest", vm::kMemorySize);
    const Mapping memory{vm::kMemorySize, file};
    host::Renderer renderer{{.display = {{8, 4}}, .limits = {.gpu_mebibytes = 16}}, nullptr};
    Descriptor kick;

private:
    Descriptor socket_;
    std::uint64_t next_command_ = vm::kCommands;
    std::uint16_t next_entry_ = 0;
    std::uint16_t offered_ = 0;
};

}  // namespace goldpipe::test
