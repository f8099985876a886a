#include "host_decoder/decoders/order_decoder.h"

#include "host_decoder/gl/answers.h"
#include "host_decoder/state/guest.h"

namespace goldpipe::host {

void OrderDecoder::signal(wire::Signal signal) {
    const Pulse::Beat beat(link_.tally.pulse);
    PendingSignal pending{signal, current_.fence_all(),
                          process_.guest.events.is_on ? wire::TraceEvent::now() : 0,
                          current_.take_errands()};
    if (!process_.signals->post(std::move(pending)))
        throw ProtocolError("too many signals are unread");
}

void OrderDecoder::settle() {
    const Pulse::Beat beat(link_.tally.pulse);
    for (const std::shared_ptr<Fence>& fence : current_.fence_all())
        wait_on_cpu(process_.display.get(), fence);
    for (const Errand& errand : current_.take_errands()) errand.work();
    answer::Settle(call_);
}

void OrderDecoder::echo() {
    try {
        answer::Echo(call_);
    } catch (const PipeClosed&) {
        // A guest may exit without reading an echo. The commands behind it still count.
    }
}

void OrderDecoder::drain() {
    answer::Drain(call_, EGL_SUCCESS);
}

}  // namespace goldpipe::host
