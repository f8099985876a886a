// Reaching a renderer: its address, and a pipe to it on which the handshake is over.
#pragma once

#include <functional>
#include <stdexcept>

#include "transport/wire/handshake.h"

namespace goldpipe::client {

/// The renderer cannot be reached. The text names its address and the cause.
class NoHost : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

struct Line {
    std::unique_ptr<Descriptor> lifeline;  ///< Closing its last copy ends the stream.
    std::unique_ptr<Pipe> pipe;
    std::uint32_t opcode_count = 0;  ///< These two are the Welcome's.
    std::uint64_t features = 0;
};

/// What a stream is to carry.
enum class Traffic {
    kCommands,
    kEvents,  ///< A few small messages, for which a ring's memory and polling would be wasted.
};

/// All that it takes to open a line, so that nothing has to be read from the environment again.
struct Destination {
    /// From the environment, or else the machine's GPU device. Throws NoHost.
    static Destination of_host();
    /// From the environment, or else the one that all of the user's programs share.
    static Destination of_software();

    /// Each of these three throws NoHost.
    [[nodiscard]] Line dial(Traffic traffic, const wire::ProcessKey& process,
                            std::chrono::milliseconds timeout = wire::kHandshakeTimeout) const;
    /// Over a socket that the renderer already has the other end of.
    [[nodiscard]] Line greet(Descriptor socket, Traffic traffic, const wire::ProcessKey& process,
                             std::chrono::milliseconds timeout = wire::kHandshakeTimeout) const;
    /// In the context of a line to the GPU device, whose lifeline is `node`.
    [[nodiscard]] Line add_ring(const Descriptor& node, Traffic traffic,
                                const wire::ProcessKey& process) const;

    /// Turns whatever `work` throws into a NoHost that names the renderer.
    void reach(const std::function<void()>& work) const;

    /// With no location, the software renderer that is started when it is needed.
    Address address;
    wire::Token token{};
};

}  // namespace goldpipe::client
