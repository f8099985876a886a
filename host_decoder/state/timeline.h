// Orders a process's streams against each other. The guest numbers the points that other threads
// may rely on; a stream passes them with Mark, and others wait for them with Await.
#pragma once

#include <condition_variable>
#include <mutex>
#include <set>

#include "transport/pipe/pipe.h"
#include "transport/wire/messages.h"
#include "transport/wire/screen_messages.h"

namespace goldpipe::host {

class Timeline {
public:
    void mark(wire::Ticket ticket);

    /// Until `ticket` and all before it are marked. Gives up if the guest leaves `pipe`.
    void await(wire::Ticket ticket, const Pipe& pipe);

    /// A gate stands for a fence of the guest's. One stream opens it, and one passes it.
    void open(wire::Gate gate);
    void pass(wire::Gate gate, const Pipe& pipe);

    /// A stream was cut off, perhaps with marks in it. Nobody waits from now on.
    void abandon();

private:
    template <typename Condition>
    void wait(std::unique_lock<std::mutex>& lock, const Pipe& pipe, Condition is_met);

    std::mutex mutex_;
    std::condition_variable advanced_;
    wire::Ticket reached_ = wire::Ticket::kNone;
    std::set<wire::Ticket> early_;  ///< Marked ahead of their turn.
    std::set<wire::Gate> open_gates_;
    bool is_abandoned_ = false;
};

}  // namespace goldpipe::host
