#include "host_decoder/egl/timeline.h"

namespace goldpipe::host {
namespace {

constexpr std::size_t kMostEarlyMarks = std::size_t{1} << 22;
constexpr std::chrono::milliseconds kLivenessInterval{100};

wire::Ticket after(wire::Ticket ticket) {
    return wire::Ticket{static_cast<std::uint64_t>(ticket) + 1};
}

}  // namespace

void Timeline::mark(wire::Ticket ticket) {
    const std::lock_guard lock(mutex_);
    if (is_abandoned_) return;
    if (ticket <= reached_) throw ProtocolError("its ticket was marked before");
    if (ticket != after(reached_)) {
        if (early_.size() == kMostEarlyMarks) throw ProtocolError("too many marks are out of turn");
        early_.insert(ticket);
        return;
    }
    reached_ = ticket;
    while (early_.erase(after(reached_)) != 0) reached_ = after(reached_);
    advanced_.notify_all();
}

void Timeline::await(wire::Ticket ticket, const Pipe& pipe) {
    std::unique_lock lock(mutex_);
    const auto may_go_on = [&] { return reached_ >= ticket || is_abandoned_; };
    while (!advanced_.wait_for(lock, kLivenessInterval, may_go_on)) {
        if (pipe.peer_has_left()) throw PipeClosed("the guest left");
    }
}

void Timeline::abandon() {
    const std::lock_guard lock(mutex_);
    is_abandoned_ = true;
    advanced_.notify_all();
}

}  // namespace goldpipe::host
