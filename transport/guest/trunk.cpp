#include "transport/guest/trunk.h"

#include "transport/client/channel.h"
#include "transport/pipe/socket.h"
#include "transport/system/random.h"

namespace goldpipe::guest {

using client::Traffic;

Trunk::Trunk(client::Destination destination, OpenLines& lines, std::chrono::milliseconds timeout)
    : destination_(std::move(destination)), key_(random_bytes<sizeof(wire::ProcessKey)>()) {
    client::Line first = destination_.dial(Traffic::kEvents, key_, timeout);
    const std::uint64_t features = first.features;
    client::Channel channel(std::move(first));

    // An address that is `unix:` may lead to a relay, which would drop a descriptor.
    const Transport transport = destination_.address.transport;
    hands_out_ = transport == Transport::kSharedMemory && channel.knows(Op::kHandOutStreams);
    const bool carries = (transport == Transport::kUnix || transport == Transport::kTcp) &&
                         channel.knows(Op::kCarryStreams);
    if (hands_out_ || carries) {
        destination_.reach([&] {
            set_timeout(channel.lifeline(), timeout);
            hands_out_ ? message::HandOutStreams(channel) : message::CarryStreams(channel);
            set_timeout(channel.lifeline(), wire::kHandshakeTimeout);
        });
    }
    line_ = lines.watch({std::make_unique<Descriptor>(channel.take_lifeline()), nullptr,
                         channel.opcode_count(), features});
    if (carries) carrier_.emplace(lifeline());
}

Descriptor Trunk::ask_for_socket() {
    std::byte wish{};
    Descriptor socket;
    send_all(lifeline(), {&wish, 1});
    receive_all(lifeline(), {&wish, 1}, &socket);
    if (!socket) throw std::system_error(EMFILE, std::generic_category(), "cannot open a stream");
    return socket;
}

client::Line Trunk::branch(Traffic traffic) {
    if (hands_out_) return destination_.greet(ask_for_socket(), traffic, key_);
    if (carrier_) return destination_.greet(carrier_->open(), traffic, key_);
    if (is_device()) return destination_.add_ring(lifeline(), traffic, key_);

    // The host is too old for any of those. It may be the next renderer that answers, and that
    // knows nothing of this process.
    client::Line line = dial(traffic);
    if (has_hung_up(lifeline())) throw PipeClosed("the other end closed the connection");
    return line;
}

}  // namespace goldpipe::guest
