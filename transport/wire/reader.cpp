#include "transport/wire/reader.h"

#include <algorithm>
#include <string>

namespace goldpipe::wire {
namespace {

/// The writer gets its room back after at most this much has been read.
constexpr std::size_t kWindow = std::size_t{256} << 10;
/// A larger assembly buffer is not kept for the next message.
constexpr std::size_t kKeptAssembly = std::size_t{64} << 20;

}  // namespace

void Reader::refuse(const Header& header) {
    throw ProtocolError(
        "a message's length, " + std::to_string(header.size) +
        (header.size > kMaxBody ? ", is over the limit of 1 GiB" : ", is not a multiple of 4"));
}

void Reader::give_back_window() {
    const std::size_t taken = window_size_ - unread_.size();
    window_size_ = 0;
    unread_ = {};
    bytes_consumed_ += taken;
    if (taken != 0) pipe_.consume(taken);
}

void Reader::refill(std::size_t at_least) {
    give_back_window();
    if (assembly_ && assembly_->bytes().size() > kKeptAssembly) assembly_.reset();

    const std::span<const std::byte> arrived = pipe_.readable(at_least);
    window_size_ = std::min(arrived.size(), std::max(at_least, kWindow));
    unread_ = arrived.first(window_size_);
}

std::span<const std::byte> Reader::take_some(std::size_t at_most) {
    if (unread_.empty()) refill(1);
    return take(std::min(at_most, unread_.size()));
}

void Reader::read(std::span<std::byte> destination) {
    while (!destination.empty()) {
        if (unread_.empty() && destination.size() > kWindow / 4 && pipe_.is_socket()) {
            give_back_window();
            const std::size_t taken = pipe_.receive_directly(destination);
            bytes_consumed_ += taken;
            destination = destination.subspan(taken);
            if (taken != 0) continue;
        }
        const std::span<const std::byte> part = take_some(destination.size());
        std::memcpy(destination.data(), part.data(), part.size());
        destination = destination.subspan(part.size());
    }
}

void Reader::skip(std::size_t size) {
    while (size != 0) size -= take_some(size).size();
}

std::span<const std::byte> Reader::assemble(std::size_t size) {
    // Pages are touched only as bytes arrive, so a length that lies costs no memory.
    Mapping assembly = assembly_ && size <= assembly_->bytes().size()
                           ? std::move(*assembly_)
                           : Mapping(std::max(size, kKeptAssembly));
    assembly_.reset();
    const std::span<std::byte> bytes = assembly.bytes().first(size);
    read(bytes);
    assembly_.emplace(std::move(assembly));
    return bytes;
}

}  // namespace goldpipe::wire
