// Decodes a guest's part of what `--trace` shows.
#pragma once

#include "host_decoder/capture/event_log.h"
#include "host_decoder/decoders/link.h"
#include "host_decoder/gl/answers.h"

namespace goldpipe::host {

class TraceDecoder {
public:
    TraceDecoder(Call& call, Link& link, EventLog& events)
        : call_(call), link_(link), events_(events) {}

    void read_clock() {
        link_.is_counted = false;
        answer::ReadClock(call_, wire::TraceEvent::now());
    }
    void trace(const wire::TraceEvent& event) {
        if (event.kind == wire::TraceEvent::Kind::kProcess) {
            if (const auto owner = link_.tally.owner()) link_.tally.set_owner({owner->key, event});
        }
        events_.add(event);
    }
    /// It is only for the capture.
    void note_egl_call(const auto&... /*fields*/) {}

private:
    Call& call_;
    Link& link_;
    EventLog& events_;
};

}  // namespace goldpipe::host
