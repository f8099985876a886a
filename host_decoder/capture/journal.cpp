#include "host_decoder/capture/journal.h"

#include "transport/pipe/socket.h"
#include "transport/wire/handshake.h"
#include "transport/wire/trace_event.h"

namespace goldpipe::host {
namespace {

/// A recorder that takes nothing for this long is given up, so that the guest can go on.
constexpr std::chrono::seconds kPatience{3};

}  // namespace

void Journal::start(Descriptor recorder) {
    const std::lock_guard lock(mutex_);
    if (socket_) throw ProtocolError("the guest is being recorded already");
    socket_ = std::move(recorder);
    pipe_ = wire::greet_host(socket_, {.features = wire::kRingFeature});
    set_timeout(socket_, kPatience);
    writer_.emplace(*pipe_);
    start_ = wire::TraceEvent::now();
    is_on_ = true;
}

void Journal::add_command(std::uint32_t stream, std::uint32_t opcode,
                          std::span<const std::byte> body) {
    write(stream, [&](wire::Writer& writer) { writer.pass_on(opcode, body); });
}

void Journal::add_frame(std::uint32_t stream) {
    add(stream, wire::Record::kFrame, wire::TraceEvent::now() - start_);
}

void Journal::finish() {
    write(0, [this](wire::Writer& writer) {
        writer.message(static_cast<std::uint32_t>(wire::Record::kEnd));
        is_on_ = false;
    });
}

}  // namespace goldpipe::host
