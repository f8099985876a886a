#include "transport/pipe/socket_pipe.h"

#include <cstring>

#include "transport/pipe/socket.h"

namespace goldpipe {

std::span<std::byte> SocketPipe::writable(std::size_t /*at_least*/) {
    return outgoing_.bytes();
}

void SocketPipe::commit(std::size_t size, bool /*more_follows*/) {
    send_all(socket_, outgoing_.bytes().first(size));
}

std::span<const std::byte> SocketPipe::readable(std::size_t at_least) {
    const std::span<std::byte> buffer = incoming_.bytes();
    if (at_least == 0 && begin_ == end_) {
        // A failure shows again when the caller comes to wait.
        begin_ = 0;
        end_ =
            std::max<ssize_t>(::recv(socket_.get(), buffer.data(), buffer.size(), MSG_DONTWAIT), 0);
    }
    if (end_ - begin_ < at_least) {
        std::memmove(buffer.data(), buffer.data() + begin_, end_ - begin_);
        end_ -= std::exchange(begin_, 0);
        while (end_ < at_least) end_ += receive_some(socket_, buffer.subspan(end_));
    }
    return buffer.subspan(begin_, end_ - begin_);
}

void SocketPipe::consume(std::size_t size) {
    begin_ += size;
}

void SocketPipe::send_directly(std::span<const std::byte> bytes) {
    send_all(socket_, bytes);
}

std::size_t SocketPipe::receive_directly(std::span<std::byte> room) {
    return begin_ == end_ ? receive_some(socket_, room) : 0;
}

}  // namespace goldpipe
