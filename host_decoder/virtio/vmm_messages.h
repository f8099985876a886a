// The messages of QEMU's vhost-user protocol, and a safe in which those that set the device up
// outlive it.
#pragma once

#include <array>
#include <cstring>
#include <map>
#include <vector>

#include "host_decoder/public/gpu_estate.h"
#include "transport/pipe/errors.h"

namespace goldpipe::host::virtio {

struct Message {
    enum class Kind : std::uint32_t {
        kGetFeatures = 1,
        kSetFeatures = 2,
        kSetOwner = 3,
        kResetOwner = 4,
        kSetMemoryTable = 5,
        kSetQueueSize = 8,
        kSetQueueAddresses = 9,
        kSetQueueBase = 10,
        kGetQueueBase = 11,
        kSetQueueKick = 12,
        kSetQueueCall = 13,
        kSetQueueError = 14,
        kGetProtocolFeatures = 15,
        kSetProtocolFeatures = 16,
        kEnableQueue = 18,
        kGetConfig = 24,
        kSetConfig = 25,
        kSetGpuSocket = 33,
        kBequest = GpuEstate::kHeader[0],
    };

    struct Header {
        Kind kind;
        std::uint32_t flags;
        std::uint32_t size;
    };

    /// Throws PipeClosed or ProtocolError.
    static Message receive(const Descriptor& socket);

    /// Throws ProtocolError.
    template <typename T>
    [[nodiscard]] T read(std::size_t offset = 0) const {
        if (offset + sizeof(T) > header.size)
            throw ProtocolError("a vhost-user message is cut short");
        T value;
        std::memcpy(&value, body.data() + offset, sizeof(T));
        return value;
    }

    /// A copy of one of its descriptors, or none.
    [[nodiscard]] Descriptor file(std::size_t index = 0) const {
        return Descriptor::copy_of(files.at(index).get());
    }

    Header header{};
    std::array<std::byte, 512> body{};
    std::array<Descriptor, 8> files;
};

/// The next descriptor, which comes with one byte. Throws PipeClosed.
Descriptor receive_file(const Descriptor& socket);

/// A pair of sockets that nobody else reads. Descriptors that lie in it stay open.
class Safe {
public:
    Safe(Descriptor entrance, Descriptor exit)
        : entrance_(std::move(entrance)), exit_(std::move(exit)) {}

    /// Copies of what an earlier device has left. The messages that start a queue come last.
    std::vector<Message> open();
    /// Keeps one that has been obeyed, if it still matters, in place of those that it overrules.
    void note(Message message);

private:
    std::vector<Message> take_out();
    void keep(Message message);
    void put_in();

    const Descriptor entrance_;
    const Descriptor exit_;
    std::map<std::pair<Message::Kind, std::uint8_t>, Message> kept_;  ///< By kind and queue.
};

}  // namespace goldpipe::host::virtio
