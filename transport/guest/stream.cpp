#include "transport/guest/stream.h"

#include "transport/guest/trace.h"
#include "transport/pipe/socket.h"

namespace goldpipe::guest {

void Stream::mark() {
    const std::uint64_t ticket = ++epoch->last_ticket;
    ++mark_count;
    if (ticket == awaited_ + 1) awaited_ = ticket;
    send(Op::kMark, wire::Ticket{ticket});
    flush();
}

void Stream::await_marks() {
    const std::uint64_t ticket = epoch->last_ticket;
    if (std::exchange(awaited_, ticket) != ticket) send(Op::kAwait, wire::Ticket{ticket});
}

void Stream::pace() {
    constexpr std::chrono::milliseconds kCheckInterval{100};
    const Pacer::Clock::time_point now = Pacer::Clock::now();
    if (now > next_check_) {
        check_host();
        next_check_ = now + kCheckInterval;
    }
    send(Op::kEcho);
    pacer_.sent(now);
    mark();
    collect_echoes(pacer_.due());
}

void Stream::drain() {
    request(Op::kDrain);
}

void Stream::check_host() const {
    if (has_hung_up(*socket_)) throw PipeClosed("the other end closed the connection");
}

Reply Stream::await_reply(Op op) {
    const bool has_cause = trace::is_on && trace::current_call != nullptr;
    const trace::Span span(
        trace::Kind::kRoundTrip,
        has_cause ? trace::current_call : kOpcodeNames[static_cast<std::size_t>(op)]);
    flush();
    collect_echoes(pacer_.waiting());
    return receive();
}

void Stream::collect_echoes(unsigned count) {
    reader_.expect(count * sizeof(wire::Header));
    for (; count != 0; --count, pacer_.returned(Pacer::Clock::now())) receive();
}

}  // namespace goldpipe::guest
