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
    constexpr unsigned kMostEchoes = 8;
    send(Op::kEcho);
    ++echoes_;
    mark();
    catch_echoes(kMostEchoes);
}

void Stream::drain() {
    request(Op::kDrain);
}

void Stream::catch_echoes(unsigned allowed) {
    flush();
    for (; echoes_ > allowed; --echoes_) receive();
}

}  // namespace goldpipe::guest
