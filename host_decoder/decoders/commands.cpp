#include "host_decoder/decoders/commands.h"

namespace goldpipe::host {
namespace {

const Decoder& decoder_of(Op op) {
    return kDecoders[static_cast<std::size_t>(op)];
}

/// Messages that order, pace or time streams. They are neither counted nor captured.
bool is_aside(Op op) {
    switch (op) {
    case Op::kMark:
    case Op::kAwait:
    case Op::kOpenGate:
    case Op::kPassGate:
    case Op::kSignal:
    case Op::kEcho:
    case Op::kReadClock:
    case Op::kTrace: return true;
    default: return false;
    }
}

bool opens_feed(Op op) {
    return op == Op::kAnchorBuffer || op == Op::kStreamFrames || op == Op::kStreamInput ||
           op == Op::kStreamSignals;
}

}  // namespace

template <typename Work>
void Commands::dispatch(std::uint32_t opcode, Work work) {
    if (opcode >= kOpcodeCount) throw ProtocolError("unknown opcode " + std::to_string(opcode));
    try {
        work(Op{opcode});
    } catch (const ProtocolError& error) {
        throw ProtocolError(std::string(kOpcodeNames[opcode]) + ": " + error.what());
    } catch (const EglError& error) {
        // The guest did not wait, and what it sends next would go to the wrong place.
        throw ProtocolError(std::string(kOpcodeNames[opcode]) + ": it failed with EGL error " +
                            std::to_string(error.code));
    } catch (const Refusal&) {
        // Outside GL there is no error to raise.
        throw ProtocolError(std::string(kOpcodeNames[opcode]) + ": there is no memory for it");
    }
}

Feed Commands::run() {
    const bool is_observed = guest_.journal.is_on() || guest_.events.is_on;
    const std::uint64_t largest = guest_.quotas.message.limit;
    while (!feed_) {
        const wire::Header header = link_.reader.header();
        dispatch(header.tag, [&](Op op) {
            if (header.size > largest) [[unlikely]]
                return refuse_for_size(op, header.size);
            const std::span<const std::byte> body = link_.reader.take(header.size);
            call_.start(body);
            if (is_aside(op)) return execute_aside(op);
            const Pulse::Beat beat(link_.tally.pulse);
            is_observed ? execute_observed(op, body) : execute(op);
        });
        if (link_.reader.is_drained()) publish_counters();
    }
    return std::move(feed_);
}

void Commands::replay(std::uint32_t opcode, std::span<const std::byte> body) {
    dispatch(opcode, [&](Op op) {
        if (is_aside(op) || opens_feed(op)) throw ProtocolError("it has no place in a capture");
        call_.start(body);
        execute(op);
    });
}

void Commands::refuse_for_size(Op op, std::size_t size) {
    if (decoder_of(op).decode == nullptr) throw ProtocolError(guest_.quotas.message.complaint);
    guest_.quotas.message.log_refusal();
    link_.reader.skip(size);
    refuse(decoder_of(op), GL_OUT_OF_MEMORY);
}

void Commands::execute_observed(Op op, std::span<const std::byte> body) {
    using Kind = EventLog::Kind;
    const std::uint32_t stream = link_.tally.number;
    if (guest_.events.is_on && (frame_start_ == 0 || op == Op::kCompose))
        frame_start_ = wire::TraceEvent::now();
    if (!opens_feed(op)) guest_.journal.add_command(stream, static_cast<std::uint32_t>(op), body);

    const std::uint64_t shown = egl_.presented_frames();
    execute(op);

    if (op == Op::kCompose || egl_.presented_frames() != shown) guest_.journal.add_frame(stream);
    if (op == Op::kCompose || op == Op::kSwap || op == Op::kSwapToBuffer)
        guest_.events.add(op == Op::kCompose ? Kind::kCompose : Kind::kDecode, stream,
                          std::exchange(frame_start_, 0));
}

void Commands::execute(Op op) {
    const Decoder& decoder = decoder_of(op);
    Counters& counters = link_.counters;
    ++counters.calls;
    counters.round_trips += decoder.has_reply;
    if (decoder.has_reply) publish_counters();
    if (decoder.decode != nullptr) return execute_gl(decoder);

    counters.frames += op == Op::kSwap || op == Op::kSwapToBuffer;
    switch (op) {
    case Op::kOpenBuffer: return buffers_.open();
    case Op::kReadColourBuffer: return buffers_.read();
    case Op::kWriteColourBuffer: return buffers_.write();
    case Op::kSetYuvEncoding: return buffers_.set_encoding();
    case Op::kCountBuffers: return buffers_.count();
    case Op::kDescribeScreen: return screen_.describe();
    case Op::kCompose: ++counters.compositions; return screen_.compose();
    default:
        if (!opens_feed(op)) return egl_.decode(op);
        feed_ = open_feed(op, call_, owner_, link_.tally.number);
    }
}

void Commands::execute_aside(Op op) {
    Timeline& timeline = process_.timeline;
    switch (op) {
    case Op::kMark: return timeline.mark(only_field<wire::Ticket>());
    case Op::kAwait: return timeline.await(only_field<wire::Ticket>(), link_.pipe);
    case Op::kOpenGate: return timeline.open(only_field<wire::Gate>());
    case Op::kPassGate: return timeline.pass(only_field<wire::Gate>(), link_.pipe);
    case Op::kSignal: return signal();
    case Op::kTrace: return guest_.events.add(only_field<wire::TraceEvent>());
    case Op::kReadClock:
        call_.finish();
        link_.is_counted = false;
        return call_.reply({}, wire::TraceEvent::now());
    default:
        call_.finish();
        try {
            call_.reply({});
        } catch (const PipeClosed&) {
            // A guest may exit without reading an echo. The commands behind it still count.
        }
    }
}

void Commands::execute_gl(const Decoder& decoder) {
    Context* const context = current_.gl();
    try {
        context != nullptr ? decoder.decode(*context, call_) : refuse(decoder, GL_NO_ERROR);
    } catch (const Refusal& refusal) {
        refuse(decoder, refusal.error);
    }
}

void Commands::refuse(const Decoder& decoder, GLenum error) {
    if (Context* const context = current_.gl()) context->errors.raise(error);
    if (decoder.has_reply) call_.reply({.failed = true, .error_pending = true});
}

void Commands::signal() {
    // The host's own work has always finished, so only the program's context can need a fence.
    const Pulse::Beat beat(link_.tally.pulse);
    PendingSignal pending{only_field<wire::Signal>(), nullptr,
                          guest_.events.is_on ? wire::TraceEvent::now() : 0};
    if (current_.gl() != nullptr) pending.fence = current_.insert_fence();
    if (!process_.signals->post(std::move(pending)))
        throw ProtocolError("too many signals are unread");
}

}  // namespace goldpipe::host
