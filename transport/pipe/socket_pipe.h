// The pipe over a Unix or TCP socket.
#pragma once

#include "transport/pipe/pipe.h"
#include "transport/system/mapping.h"

namespace goldpipe {

class SocketPipe final : public Pipe {
public:
    /// `socket` must outlive the pipe.
    explicit SocketPipe(const Descriptor& socket) : socket_(socket) {}

    std::span<std::byte> writable(std::size_t at_least) override;
    void commit(std::size_t size, bool more_follows) override;
    std::span<const std::byte> readable(std::size_t at_least) override;
    void consume(std::size_t size) override;
    [[nodiscard]] bool is_socket() const override { return true; }
    void send_directly(std::span<const std::byte> bytes) override;
    std::size_t receive_directly(std::span<std::byte> room) override;
    [[nodiscard]] const Descriptor& lifeline() const override { return socket_; }

private:
    const Descriptor& socket_;
    Mapping outgoing_{kMaxWindow};
    Mapping incoming_{kMaxWindow};
    std::size_t begin_ = 0;  ///< The received bytes are incoming_[begin_, end_).
    std::size_t end_ = 0;
};

}  // namespace goldpipe
