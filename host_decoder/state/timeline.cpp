#include "host_decoder/state/timeline.h"

#include "transport/pipe/socket.h"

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

template <typename Condition>
void Timeline::wait(std::unique_lock<std::mutex>& lock, const Pipe& pipe, Condition is_met) {
    while (
        !advanced_.wait_for(lock, kLivenessInterval, [&] { return is_abandoned_ || is_met(); })) {
        if (has_hung_up(pipe.lifeline())) throw PipeClosed("the guest left");
    }
}

void Timeline::await(wire::Ticket ticket, const Pipe& pipe) {
    std::unique_lock lock(mutex_);
    wait(lock, pipe, [&] { return reached_ >= ticket; });
}

void Timeline::open(wire::Gate gate) {
    const std::lock_guard lock(mutex_);
    if (open_gates_.size() == kMostEarlyMarks) throw ProtocolError("too many gates are open");
    open_gates_.insert(gate);
    advanced_.notify_all();
}

void Timeline::pass(wire::Gate gate, const Pipe& pipe) {
    std::unique_lock lock(mutex_);
    wait(lock, pipe, [&] { return open_gates_.contains(gate); });
    open_gates_.erase(gate);
}

void Timeline::abandon() {
    const std::lock_guard lock(mutex_);
    is_abandoned_ = true;
    advanced_.notify_all();
}

}  // namespace goldpipe::host
