#include "transport/link/stream.h"

namespace goldpipe::guest {

void Stream::mark() {
    const std::uint64_t ticket = ++last_ticket;
    if (ticket == awaited_ + 1) awaited_ = ticket;
    send(Op::kMark, wire::Ticket{ticket});
    flush();
}

void Stream::await_marks() {
    const std::uint64_t ticket = last_ticket;
    if (std::exchange(awaited_, ticket) != ticket) send(Op::kAwait, wire::Ticket{ticket});
}

void Stream::pace() {
    send(Op::kEcho);
    pacer_.sent(Pacer::Clock::now());
    mark();
    collect_echoes(pacer_.due());
}

void Stream::drain() {
    request(Op::kDrain);
}

void Stream::catch_echoes() {
    flush();
    collect_echoes(pacer_.waiting());
}

void Stream::collect_echoes(unsigned count) {
    reader_.expect(count * sizeof(wire::Header));
    for (; count != 0; --count, pacer_.returned(Pacer::Clock::now())) receive();
}

}  // namespace goldpipe::guest
