#include "transport/client/reply.h"

namespace goldpipe::client {

Reply::Reply(wire::Reader& reader, std::uint32_t& unread, std::span<const std::byte> stage)
    : reader_(reader), unread_(unread), stage_(stage) {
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

Bulk::Bulk(Reply reply) : reply_(reply), size_(reply_.length()) {
    if (!reply_.outcome().is_staged) return;
    size_ = reply_.read<std::uint32_t>();
    if (size_ > reply_.stage_.size()) throw ProtocolError("a payload is longer than the stage");
    staged_ = reply_.stage_.first(size_);
}

void Bulk::copy_to(void* destination, std::size_t count) {
    if (!reply_.outcome().is_staged) return reply_.copy_to(destination, count);
    if (count > staged_.size()) throw ProtocolError("a reply is shorter than its fields");
    std::memcpy(destination, staged_.data(), count);
    staged_ = staged_.subspan(count);
}

}  // namespace goldpipe::client
