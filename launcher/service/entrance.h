// One of the sockets that a host service listens on.
#pragma once

#include "transport/pipe/socket.h"

namespace goldpipe::launcher {

class Entrance {
public:
    /// A Unix socket is for its owner alone, and replaces one that a dead host has left. TCP needs
    /// a token, and has to be on loopback since nothing is encrypted. Throws, with the cause.
    Entrance(const Address& address, bool has_token);
    Entrance(const Entrance&) = delete;
    Entrance& operator=(const Entrance&) = delete;
    ~Entrance();

    const Listener listener;
};

}  // namespace goldpipe::launcher
