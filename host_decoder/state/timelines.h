// Orders a process's streams against each other. The guest keeps a timeline for each thing that its
// threads share, and numbers the points on it. One stream marks a point, and others await it.
#pragma once

#include <condition_variable>
#include <mutex>
#include <set>
#include <unordered_map>

#include "host_decoder/limits/quota.h"
#include "host_decoder/threads/pulse.h"
#include "transport/wire/messages.h"
#include "transport/wire/screen_messages.h"

namespace goldpipe::host {

/// Its calls throw ProtocolError, and those that wait throw PipeClosed if the guest leaves `pipe`.
class Timelines {
public:
    /// Each timeline, each mark ahead of its turn and each open gate counts as one of `points`.
    explicit Timelines(Quota& points) : points_(points), charge_(points) {}

    void mark(wire::TimelineId timeline, wire::Ticket ticket);
    /// Until `ticket`, and all before it on that timeline, are marked.
    void await(wire::TimelineId timeline, wire::Ticket ticket, const Pipe& pipe, Pulse& pulse);

    /// A gate stands for a fence of the guest's. One stream opens it, and one passes it.
    void open(wire::Gate gate);
    void pass(wire::Gate gate, const Pipe& pipe, Pulse& pulse);

    /// A stream was cut off, perhaps with marks in it. Nobody waits from now on.
    void abandon();

private:
    template <typename Condition>
    void wait(std::unique_lock<std::mutex>& lock, const Pipe& pipe, Pulse& pulse, Awaited what,
              Condition is_met);
    void count_one_more();

    const Quota& points_;
    std::mutex mutex_;  ///< Guards all that follows. A wait lets go of it.
    std::condition_variable advanced_;
    Charge charge_;
    std::unordered_map<wire::TimelineId, wire::Ticket> reached_;
    std::set<std::pair<wire::TimelineId, wire::Ticket>> early_;  ///< Marked ahead of their turn.
    std::set<wire::Gate> open_gates_;
    bool is_abandoned_ = false;
};

}  // namespace goldpipe::host
