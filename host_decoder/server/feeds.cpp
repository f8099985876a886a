#include "host_decoder/server/feeds.h"

#include "host_decoder/server/guest.h"

namespace goldpipe::host {
namespace {

Feed frames_of(Call& call, Process& process) {
    const auto surface = process.find<Surface>(call.read<wire::Handle>());
    call.finish();
    if (!surface) throw ProtocolError("there is no such surface");
    return [frames = surface->frames(), &screen = process.guest.screen](Link& link) {
        for (auto frame = frames->next({}); frame; frame = frames->next(std::move(*frame))) {
            screen.note_foreign_frame(*frame);
            link.push(frame->extent, wire::Bytes(std::span(frame->pixels)));
        }
    };
}

/// The guest opens it once, and it has to serve streams that open after all the others have closed.
Feed signals_of(Call& call, const std::shared_ptr<Process>& process) {
    call.finish();
    return [process](Link& link) {
        while (true) {
            for (const auto& [signal, fence] : process->signals->collect(link.pipe)) {
                if (fence) eglClientWaitSync(process->display.get(), fence->get(), 0, EGL_FOREVER);
                link.push(signal);
            }
        }
    };
}

Feed input_of(Call& call, Screen& screen) {
    call.finish();
    return [listener = screen.listen()](Link& link) {
        while (true) {
            for (const wire::InputEvent& event : listener->collect(link.pipe)) link.push(event);
        }
    };
}

Feed anchor_of(Call& call, BufferStore& store) {
    const auto shape = call.read<wire::BufferShape>();
    call.finish();
    const auto anchor = std::make_shared<BufferStore::Anchor>(store, shape);
    call.reply({}, anchor->key);
    return [anchor](Link& link) {
        // Any holder of the handle can write here, and must not be able to end the buffer so.
        while (true) link.reader.skip(Pipe::kMaxWindow);
    };
}

}  // namespace

Feed open_feed(Op op, Call& call, const std::shared_ptr<Process>& process) {
    switch (op) {
    case Op::kStreamFrames: return frames_of(call, *process);
    case Op::kStreamSignals: return signals_of(call, process);
    case Op::kStreamInput: return input_of(call, process->guest.screen);
    default: return anchor_of(call, process->guest.buffers);
    }
}

}  // namespace goldpipe::host
