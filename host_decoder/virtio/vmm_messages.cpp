#include "host_decoder/virtio/vmm_messages.h"

#include <poll.h>

#include <algorithm>

namespace goldpipe::host::virtio {

Message Message::receive(const Descriptor& socket) {
    Message message;
    const std::span<std::byte> header = writable_bytes_of(message.header);
    receive_all(socket, header.subspan(receive_some(socket, header, message.files)));
    if (message.header.size > message.body.size())
        throw ProtocolError("a vhost-user message is too long");
    receive_all(socket, std::span(message.body).first(message.header.size));
    return message;
}

Descriptor receive_file(const Descriptor& socket) {
    std::byte carrier{};
    Descriptor file;
    receive_all(socket, {&carrier, 1}, &file);
    return file;
}

// In the safe a message's flags count its descriptors, which follow it.
std::vector<Message> Safe::take_out() {
    std::vector<Message> messages;
    for (pollfd more{exit_.get(), POLLIN}; ::poll(&more, 1, 0) > 0;) {
        Message& message = messages.emplace_back(Message::receive(exit_));
        const std::size_t count = std::exchange(message.header.flags, 0);
        for (Descriptor& file :
             std::span(message.files).first(std::min(count, message.files.size())))
            file = receive_file(exit_);
    }
    return messages;
}

std::vector<Message> Safe::open() {
    std::vector<Message> messages = take_out();
    for (const Message& each : messages) {
        Message copy{each.header, each.body};
        for (std::size_t i = 0; i < copy.files.size(); ++i) copy.files[i] = each.file(i);
        keep(std::move(copy));
    }
    put_in();
    std::stable_partition(messages.begin(), messages.end(), [](const Message& each) {
        return each.header.kind != Message::Kind::kSetQueueKick;
    });
    return messages;
}

void Safe::note(Message message) {
    keep(std::move(message));
    take_out();
    put_in();
}

void Safe::keep(Message message) {
    using Kind = Message::Kind;
    std::uint8_t queue = 0;
    switch (message.header.kind) {
    case Kind::kGetQueueBase:
        kept_.erase({Kind::kSetQueueKick, message.read<std::uint8_t>()});
        return;
    case Kind::kSetQueueSize:
    case Kind::kSetQueueAddresses:
    case Kind::kSetQueueKick:
    case Kind::kSetQueueCall: queue = message.read<std::uint8_t>(); break;
    case Kind::kSetFeatures:
    case Kind::kSetProtocolFeatures:
    case Kind::kSetMemoryTable:
    case Kind::kSetGpuSocket: break;
    default: return;
    }
    const std::pair key(message.header.kind, queue);
    kept_.insert_or_assign(key, std::move(message));
}

void Safe::put_in() {
    for (const auto& [key, message] : kept_) {
        const auto is_open = [](const Descriptor& each) { return static_cast<bool>(each); };
        Message::Header header = message.header;
        header.flags = std::ranges::count_if(message.files, is_open);
        send_all(entrance_, bytes_of(header));
        send_all(entrance_, std::span(message.body).first(header.size));
        for (const Descriptor& file : std::span(message.files).first(header.flags))
            send_all(entrance_, bytes_of(std::byte{}), file);
    }
}

}  // namespace goldpipe::host::virtio
