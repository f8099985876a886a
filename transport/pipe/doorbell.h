// How the two ends of a ring wake each other, and learn of each other's death.
#pragma once

#include <sys/socket.h>

#include <array>

#include "transport/pipe/socket.h"

namespace goldpipe {

class Doorbell {
public:
    virtual ~Doorbell() = default;

    /// Never waits.
    virtual void ring() = 0;
    /// Returns after the other end's next ring, or sooner. Throws PipeClosed.
    virtual void wait() = 0;
    /// The caller is about to wait. True if that will ring too, as it does where that is cheaper.
    virtual bool ring_with_next_wait() {
        ring();
        return false;
    }
    /// As Pipe::hang_up().
    virtual void hang_up() { ::shutdown(lifeline().get(), SHUT_RDWR); }
    [[nodiscard]] virtual const Descriptor& lifeline() const = 0;
};

/// A ring is one byte. The socket must outlive it.
class SocketDoorbell final : public Doorbell {
public:
    explicit SocketDoorbell(const Descriptor& socket) : socket_(socket) {}

    /// If this fails, either the peer has left or it has rings enough waiting.
    void ring() override { ::send(socket_.get(), "", 1, MSG_DONTWAIT | MSG_NOSIGNAL); }
    void wait() override {
        std::array<std::byte, 64> rings{};
        receive_some(socket_, rings);
    }
    [[nodiscard]] const Descriptor& lifeline() const override { return socket_; }

private:
    const Descriptor& socket_;
};

}  // namespace goldpipe
