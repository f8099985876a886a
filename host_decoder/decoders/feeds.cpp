#include "host_decoder/decoders/feeds.h"

#include "host_decoder/state/guest.h"

namespace goldpipe::host {
namespace {

Feed frames_of(Call& call, Process& process) {
    const auto surface = process.find<Surface>(call.read<wire::Handle>());
    call.finish();
    if (!surface) throw ProtocolError("there is no such surface");
    return [frames = surface->frames()](Link& link) {
        for (auto frame = frames->next({}); frame; frame = frames->next(std::move(*frame))) {
            link.push(frame->extent, wire::Bytes(std::span(frame->pixels)));
        }
    };
}

/// The guest opens it once, and it has to serve streams that open after all the others have closed.
Feed signals_of(Call& call, const std::shared_ptr<Process>& process) {
    call.finish();
    return [process](Link& link) {
        while (true) {
            for (const auto& [signal, fence, since] : process->signals->collect(link.pipe)) {
                if (fence) {
                    const Pulse::Beat beat(link.tally.pulse);
                    eglClientWaitSync(process->display.get(), fence->get(), 0, EGL_FOREVER);
                }
                link.push(signal);
                process->guest.events.add(EventLog::Kind::kFence, link.tally.number, since);
            }
        }
    };
}

Feed input_of(Call& call, Screen& screen) {
    call.finish();
    return [&screen, listener = screen.listen()](Link& link) {
        while (true) {
            for (const wire::InputEvent& event : listener->collect(link.pipe))
                event.kind == wire::InputEvent::Kind::kDisplay ? link.push(event, screen.describe())
                                                               : link.push(event);
        }
    };
}

Feed anchor_of(Call& call, Guest& guest, std::uint32_t stream) {
    const auto shape = call.read<wire::BufferShape>();
    call.finish();
    const auto anchor = std::make_shared<BufferStore::Anchor>(guest.buffers, shape);
    guest.journal.add(stream, wire::Record::kAnchor, anchor->key, shape);
    call.reply({}, anchor->key);
    return [anchor](Link& link) {
        // Any holder of the handle can write here, and must not be able to end the buffer so.
        while (true) link.reader.skip(Pipe::kMaxWindow);
    };
}

}  // namespace

Feed open_feed(Op op, Call& call, const std::shared_ptr<Process>& process, std::uint32_t stream) {
    switch (op) {
    case Op::kStreamFrames: return frames_of(call, *process);
    case Op::kStreamSignals: return signals_of(call, process);
    case Op::kStreamInput: return input_of(call, process->guest.screen);
    default: return anchor_of(call, process->guest, stream);
    }
}

}  // namespace goldpipe::host
