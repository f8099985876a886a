#include "host_decoder/state/timelines.h"

#include "transport/pipe/socket.h"

namespace goldpipe::host {
namespace {

constexpr std::chrono::milliseconds kLivenessInterval{100};

wire::Ticket after(wire::Ticket ticket) {
    return wire::Ticket{static_cast<std::uint64_t>(ticket) + 1};
}

}  // namespace

void Timelines::count_one_more() {
    if (!charge_.try_grow(1)) throw ProtocolError(points_.complaint);
}

void Timelines::mark(wire::TimelineId timeline, wire::Ticket ticket) {
    const std::lock_guard lock(mutex_);
    if (is_abandoned_) return;
    if (!reached_.contains(timeline)) count_one_more();
    wire::Ticket& reached = reached_[timeline];
    if (ticket <= reached || early_.contains({timeline, ticket}))
        throw ProtocolError("its ticket was marked before");
    if (ticket != after(reached)) {
        count_one_more();
        early_.emplace(timeline, ticket);
        return;
    }
    reached = ticket;
    for (; early_.erase({timeline, after(reached)}) != 0; reached = after(reached))
        charge_.shrink(1);
    advanced_.notify_all();
}

template <typename Condition>
void Timelines::wait(std::unique_lock<std::mutex>& lock, const Pipe& pipe, Pulse& pulse,
                     Awaited what, Condition is_met) {
    const auto is_over = [&] { return is_abandoned_ || is_met(); };
    if (is_over()) return;
    const Pulse::Wait waiting(pulse, what);
    while (!advanced_.wait_for(lock, kLivenessInterval, is_over)) {
        if (has_hung_up(pipe.lifeline())) throw PipeClosed("the guest left");
    }
}

void Timelines::await(wire::TimelineId timeline, wire::Ticket ticket, const Pipe& pipe,
                      Pulse& pulse) {
    std::unique_lock lock(mutex_);
    wait(lock, pipe, pulse, Awaited::kStream, [&] {
        const auto found = reached_.find(timeline);
        return ticket <= (found != reached_.end() ? found->second : wire::Ticket::kNone);
    });
}

void Timelines::open(wire::Gate gate) {
    const std::lock_guard lock(mutex_);
    if (open_gates_.contains(gate)) return;
    count_one_more();
    open_gates_.insert(gate);
    advanced_.notify_all();
}

void Timelines::pass(wire::Gate gate, const Pipe& pipe, Pulse& pulse) {
    std::unique_lock lock(mutex_);
    wait(lock, pipe, pulse, Awaited::kFence, [&] { return open_gates_.contains(gate); });
    charge_.shrink(open_gates_.erase(gate));
}

void Timelines::abandon() {
    const std::lock_guard lock(mutex_);
    is_abandoned_ = true;
    advanced_.notify_all();
}

}  // namespace goldpipe::host
