// Decodes the messages that order and pace a process's streams, for one of them.
#pragma once

#include "host_decoder/decoders/current.h"
#include "host_decoder/decoders/link.h"
#include "host_decoder/gl/call.h"

namespace goldpipe::host {

class OrderDecoder {
public:
    OrderDecoder(Call& call, Link& link, Current& current, Process& process)
        : call_(call), link_(link), current_(current), process_(process) {}

    void mark_point(wire::TimelineId timeline, wire::Ticket ticket) {
        process_.timelines.mark(timeline, ticket);
    }
    void await_point(wire::TimelineId timeline, wire::Ticket ticket) {
        process_.timelines.await(timeline, ticket, link_.pipe, link_.tally.pulse);
    }
    void mark(wire::Ticket ticket) { mark_point(wire::TimelineId::kFirst, ticket); }
    void await(wire::Ticket ticket) { await_point(wire::TimelineId::kFirst, ticket); }
    void open_gate(wire::Gate gate) { process_.timelines.open(gate); }
    void pass_gate(wire::Gate gate) {
        process_.timelines.pass(gate, link_.pipe, link_.tally.pulse);
    }
    void signal(wire::Signal signal);
    void settle();
    void echo();
    void drain();

private:
    Call& call_;
    Link& link_;
    Current& current_;
    Process& process_;
};

}  // namespace goldpipe::host
