#include "transport/client/reply.h"

namespace goldpipe::client {

Reply::Reply(wire::Reader& reader, std::uint32_t& unread) : reader_(reader), unread_(unread) {
    skip(unread_);
    const wire::Header header = reader_.header();
    outcome_ = std::bit_cast<wire::Outcome>(header.tag & 0x01010101);
    unread_ = header.size;
}

std::uint32_t Reply::length() {
    const auto length = read<std::uint32_t>();
    if (length == wire::kNullLength) return 0;
    if (length > unread_) throw ProtocolError("a payload is longer than its reply");
    return length;
}

void Reply::claim(std::size_t size) {
    if (size > unread_) throw ProtocolError("a reply is shorter than its fields");
    unread_ -= size;
}

void Reply::copy_to(void* destination, std::size_t size) {
    claim(size);
    reader_.read({static_cast<std::byte*>(destination), size});
}

void Reply::skip(std::size_t size) {
    claim(size);
    reader_.skip(size);
}

void Reply::output(void* destination) {
    const std::uint32_t size = length();
    if (destination == nullptr || outcome_.failed) return skip(wire::padded(size));
    copy_to(destination, size);
    skip_padding(size);
}

}  // namespace goldpipe::client
