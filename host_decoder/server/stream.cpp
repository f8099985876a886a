#include "host_decoder/server/stream.h"

#include "host_decoder/egl/egl_decoder.h"
#include "host_decoder/gl/decoders.h"
#include "transport/wire/reader.h"

namespace goldpipe::host {
namespace {

class Stream {
public:
    Stream(Pipe& pipe, Tally& tally) : pipe_(pipe), reader_(pipe), writer_(pipe), tally_(tally) {}

    /// Until the guest asks for a surface's frames, which are then all that the stream carries.
    std::shared_ptr<FrameQueue> run_commands(Process& process);
    void send_frames(FrameQueue& frames);

private:
    void execute(Op op, Call& call, Process& process, EglDecoder& egl);
    void execute_gl(const Decoder& decoder, Call& call, Context* context);
    void publish_counters();

    Pipe& pipe_;
    wire::Reader reader_;
    wire::Writer writer_;
    Tally& tally_;
    Counters counters_;
    std::shared_ptr<FrameQueue> frames_;
};

std::shared_ptr<FrameQueue> Stream::run_commands(Process& process) {
    Call call(writer_);
    EglDecoder egl(call, process);
    while (!frames_) {
        const auto [opcode, size] = reader_.header();
        if (opcode >= kOpcodeCount) throw ProtocolError("unknown opcode " + std::to_string(opcode));
        call.start(reader_.take(size));
        try {
            execute(Op{opcode}, call, process, egl);
        } catch (const ProtocolError& error) {
            throw ProtocolError(std::string(kOpcodeNames[opcode]) + ": " + error.what());
        }
        publish_counters();
    }
    return frames_;
}

void Stream::execute(Op op, Call& call, Process& process, EglDecoder& egl) {
    switch (op) {
    case Op::kMark:
    case Op::kAwait: {
        const auto ticket = call.read<wire::Ticket>();
        call.finish();
        Timeline& timeline = process.timeline;
        return op == Op::kMark ? timeline.mark(ticket) : timeline.await(ticket, pipe_);
    }
    case Op::kEcho:
        call.finish();
        try {
            call.reply({});
        } catch (const PipeClosed&) {
            // A guest may exit without reading an echo. The commands behind it still count.
        }
        return;
    case Op::kStreamFrames: {
        const auto surface = process.find<Surface>(call.read<wire::Handle>());
        call.finish();
        if (!surface) throw ProtocolError("there is no such surface");
        frames_ = surface->frames();
        return;
    }
    default: break;
    }

    const Decoder& decoder = kDecoders[static_cast<std::size_t>(op)];
    ++counters_.calls;
    counters_.round_trips += decoder.has_reply;
    counters_.frames += op == Op::kSwap;
    if (decoder.decode == nullptr) return egl.decode(op);
    execute_gl(decoder, call, egl.gl());
}

void Stream::execute_gl(const Decoder& decoder, Call& call, Context* context) {
    if (context != nullptr) {
        try {
            return decoder.decode(*context, call);
        } catch (const Refusal& refusal) {
            context->errors.raise(refusal.error);
        }
    }
    if (decoder.has_reply) call.reply({.failed = true, .error_pending = true});
}

void Stream::send_frames(FrameQueue& frames) {
    for (auto frame = frames.next({}); frame; frame = frames.next(std::move(*frame))) {
        writer_.message(0, frame->extent, wire::Bytes(std::span(frame->pixels)));
        writer_.flush();
        publish_counters();
    }
}

void Stream::publish_counters() {
    counters_.bytes_to_host = reader_.bytes_received();
    counters_.bytes_to_guest = writer_.bytes_sent();
    tally_.publish(counters_);
}

}  // namespace

void Tally::publish(const Counters& counters) {
    for (std::size_t i = 0; i < kFields.size(); ++i) {
        values_[i].store(counters.*kFields[i], std::memory_order_relaxed);
    }
}

void Tally::add_to(Counters& total) const {
    for (std::size_t i = 0; i < kFields.size(); ++i) {
        total.*kFields[i] += values_[i].load(std::memory_order_relaxed);
    }
}

void serve_stream(Pipe& pipe, std::shared_ptr<Process> process, Tally& tally) {
    Stream stream(pipe, tally);
    try {
        const std::shared_ptr<FrameQueue> frames = stream.run_commands(*process);
        process.reset();  // Or the surface would keep waiting for this stream, and this for it.
        stream.send_frames(*frames);
    } catch (const PipeClosed&) {
        // The usual end.
    } catch (const std::exception&) {
        if (process) process->timeline.abandon();
        throw;
    }
}

}  // namespace goldpipe::host
