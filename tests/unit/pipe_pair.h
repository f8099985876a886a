// Both ends of a pipe, in one process.
#pragma once

#include <sys/socket.h>

#include <array>
#include <memory>

#include "transport/pipe/ring_pipe.h"
#include "transport/pipe/socket_pipe.h"

namespace goldpipe::test {

struct SocketPair {
    SocketPair() {
        std::array<int, 2> fds{};
        if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, fds.data()) != 0)
            throw_errno("socketpair");
        guest = Descriptor(fds[0]);
        host = Descriptor(fds[1]);
    }

    Descriptor guest;
    Descriptor host;
};

struct PipePair {
    explicit PipePair(bool is_ring) {
        if (is_ring) {
            guest = std::make_unique<RingPipe>(RingPipe::Side::kGuest, memory, sockets.guest);
            host = std::make_unique<RingPipe>(RingPipe::Side::kHost, memory, sockets.host);
        } else {
            guest = std::make_unique<SocketPipe>(sockets.guest);
            host = std::make_unique<SocketPipe>(sockets.host);
        }
    }

    SocketPair sockets;
    Descriptor memory = create_shared_memory("test", kRingMemorySize);
    std::unique_ptr<Pipe> guest;
    std::unique_ptr<Pipe> host;
};

}  // namespace goldpipe::test
