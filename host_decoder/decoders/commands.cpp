#include "host_decoder/decoders/commands.h"

#include "host_decoder/decoders/dispatch.h"
#include "host_decoder/gl/holds.h"

namespace goldpipe::host {
namespace {

const Decoder& decoder_of(Op op) {
    return kDecoders[static_cast<std::size_t>(op)];
}

}  // namespace

template <typename Work>
[[gnu::always_inline]] inline void Commands::with_name(std::uint32_t opcode, Work work) {
    if (opcode >= kOpcodeCount) throw ProtocolError("unknown opcode " + std::to_string(opcode));
    try {
        work(Op{opcode});
    } catch (const ProtocolError& error) {
        throw ProtocolError(std::string(kOpcodeNames[opcode]) + ": " + error.what());
    } catch (const EglError& error) {
        // The guest did not wait, and what it sends next would go to the wrong place.
        throw ProtocolError(std::string(kOpcodeNames[opcode]) + ": it failed with EGL error " +
                            std::to_string(error.code));
    } catch (const Refusal& refusal) {
        // Outside GL there is no error to raise.
        throw ProtocolError(std::string(kOpcodeNames[opcode]) + ": " + refusal.what());
    }
}

Feed Commands::run() {
    const std::uint64_t largest =
        std::min<std::uint64_t>(guest_.quotas.message.limit, Pipe::kMaxWindow);
    Feed& feed = decoders_.feeds.opened;
    while (!feed) {
        const wire::Header header = link_.reader.header();
        bool may_run_on = false;
        with_name(header.tag, [&](Op op) {
            const std::span<const std::byte> body =
                header.size <= largest ? link_.reader.take(header.size) : assemble(op, header.size);
            may_run_on = body.size() == header.size && take(op, body);
        });
        call_.end();
        if (may_run_on) execute_plain_calls(largest);
        if (link_.reader.is_drained()) publish_counters();
    }
    return std::move(feed);
}

bool Commands::take(Op op, std::span<const std::byte> body) {
    call_.start(body);
    if (decoder_of(op).is_aside) {
        dispatch(op, call_, decoders_);
        return false;
    }
    if (guest_.buffers.has_promises.load(std::memory_order_relaxed)) await_promises();
    const Pulse::Beat beat(link_.tally.pulse);
    is_observed_ ? execute_observed(op, body) : execute(op);
    return !is_observed_ && !decoders_.feeds.opened;
}

void Commands::take_staged(std::uint32_t opcode, std::span<const std::byte> body) {
    with_name(opcode, [&](Op op) {
        if (decoder_of(op).is_aside) throw ProtocolError("it has no place in a stage");
        if (!refuse_if_too_large(op, body.size())) take(op, body);
    });
}

void Commands::replay(std::uint32_t opcode, std::span<const std::byte> body) {
    with_name(opcode, [&](Op op) {
        if (decoder_of(op).is_aside || decoder_of(op).opens_feed)
            throw ProtocolError("it has no place in a capture");
        call_.start(body);
        execute(op);
        call_.end();
    });
}

bool Commands::refuse_if_too_large(Op op, std::size_t size) {
    const Quota& largest = guest_.quotas.message;
    if (size <= largest.limit) return false;
    if (decoder_of(op).decode == nullptr) throw ProtocolError(largest.complaint);
    largest.log_refusal();
    refuse(decoder_of(op), GL_OUT_OF_MEMORY);
    return true;
}

std::span<const std::byte> Commands::assemble(Op op, std::size_t size) {
    if (!refuse_if_too_large(op, size)) {
        if (const std::span<std::byte> room = call_.room_for_body(size); !room.empty()) {
            link_.reader.read(room);
            return room;
        }
        if (decoder_of(op).decode == nullptr) throw ProtocolError(guest_.transit.complaint);
        refuse(decoder_of(op), GL_OUT_OF_MEMORY);
    }
    link_.reader.skip(size);
    return {};
}

void Commands::execute_observed(Op op, std::span<const std::byte> body) {
    using Kind = EventLog::Kind;
    const std::uint32_t stream = link_.tally.number;
    if (guest_.events.is_on && (frame_start_ == 0 || op == Op::kCompose))
        frame_start_ = wire::TraceEvent::now();
    if (guest_.journal.is_on() && decoder_of(op).decode != nullptr &&
        !decoder_of(op).is_legal_in_primitive)
        record_regions();
    if (!decoder_of(op).opens_feed)
        guest_.journal.add_command(stream, static_cast<std::uint32_t>(op), body);

    const std::uint64_t shown = decoders_.egl.presented_frames();
    execute(op);

    if (op == Op::kCompose || decoders_.egl.presented_frames() != shown)
        guest_.journal.add_frame(stream);
    if (op == Op::kCompose || op == Op::kSwap || op == Op::kSwapToBuffer || op == Op::kShowFront)
        guest_.events.add(op == Op::kCompose ? Kind::kCompose : Kind::kDecode, stream,
                          std::exchange(frame_start_, 0));
}

/// The program wrote what a command reads before it sent the command. So it is enough to look for
/// changes when more commands have arrived.
void Commands::record_regions() {
    Context* const context = current_.gl();
    const std::pair<const Context*, std::uint64_t> now(context, link_.reader.bytes_arrived());
    if (context == nullptr || now == regions_recorded_ || context->group.regions.is_empty() ||
        context->is_in_primitive()) {
        return;
    }
    regions_recorded_ = now;
    context->gl.Finish();  // Or a part of the GPU's own writes could pass for the program's.
    context->group.regions.for_each([this](wire::RegionKey key, Region& region) {
        region.for_each_change([&](std::uint64_t offset, std::span<const std::byte> bytes) {
            guest_.journal.add(link_.tally.number, static_cast<wire::Record>(Op::kWriteRegion), key,
                               offset, wire::Bytes(bytes));
        });
    });
}

/// A program is handed a buffer before it sends the commands that use it. So it is enough to look
/// when more commands have arrived.
void Commands::await_promises() {
    const std::uint64_t arrived = link_.reader.bytes_arrived();
    if (std::exchange(promises_awaited_, arrived) == arrived) return;
    for (const auto& picture : process_.borrowed()) picture->promises.await(&process_);
}

void Commands::execute(Op op) {
    const Decoder& decoder = decoder_of(op);
    Counters& counters = link_.counters;
    ++counters.calls;
    counters.round_trips += decoder.has_reply;
    if (decoder.has_reply) publish_counters();
    if (decoder.decode != nullptr) {
        current_.catch_up();
        execute_gl(decoder);
        if (op == Op::kFlush) current_.flushed();
        return;
    }

    ++link_.calls_outside_gl;
    counters.frames += op == Op::kSwap || op == Op::kSwapToBuffer || op == Op::kShowFront;
    counters.compositions += op == Op::kCompose;
    dispatch(op, call_, decoders_);
}

void Commands::execute_gl(const Decoder& decoder) {
    Context* const context = current_.gl();
    // There the host's own queries fail too, so that none of its checks could be trusted.
    if (context != nullptr && !decoder.is_legal_in_primitive && context->is_in_primitive())
        [[unlikely]] {
        if (decoder.has_reply) call_.reply({.failed = true, .error_pending = true});
        return;
    }
    if (context == nullptr) return refuse(decoder, GL_NO_ERROR);
    if (context->holdings.needs_tending() && !decoder.is_legal_in_primitive) [[unlikely]]
        hold::tend(*context);
    if (!context->is_compiling || !decoder.is_compiled) return decode(decoder, *context);
    try {
        hold::compiled(*context, call_.size_left());
    } catch (const Refusal& refusal) {
        return refuse(decoder, refusal.error);
    }
    decode(decoder, *context);
}

inline void Commands::decode(const Decoder& decoder, Context& context) {
    try {
        decoder.decode(context, call_);
    } catch (const Refusal& refusal) {
        refuse(decoder, refusal.error);
    }
}

/// They had all arrived before the last command began. So whatever that one has awaited or caught
/// up with, they need not look at again.
void Commands::execute_plain_calls(std::size_t largest) {
    Context* const context = current_.gl();
    if (context == nullptr) return;
    current_.catch_up();
    const std::span<const std::byte> arrived = link_.reader.unread();
    const std::byte* next = arrived.data();
    const std::byte* const end = next + std::min(arrived.size(), largest);
    std::uint64_t calls = 0;
    for (wire::Header header{}; end - next >= std::ptrdiff_t{sizeof(header)}; ++calls) {
        std::memcpy(&header, next, sizeof(header));
        const std::byte* const body = next + sizeof(header);
        if (header.tag >= kOpcodeCount || header.size > static_cast<std::size_t>(end - body)) break;
        const Decoder& decoder = kDecoders[header.tag];
        if (context->is_compiling) break;
        wire::Reader::look_ahead(next, header.size);
        if (decoder.vertex.perform != nullptr && header.size == decoder.vertex.size) {
            decoder.vertex.perform(context->gl, body);
        } else if (decoder.is_plain && !context->may_be_in_primitive &&
                   !context->holdings.needs_tending() && header.size % 4 == 0) {
            const Pulse::Beat beat(link_.tally.pulse);
            call_.start({body, header.size});
            with_name(header.tag, [&](Op) { decode(decoder, *context); });
            call_.end();
        } else {
            break;
        }
        next = body + header.size;
    }
    link_.reader.take(next - arrived.data());
    link_.counters.calls += calls;
}

void Commands::refuse(const Decoder& decoder, GLenum error) {
    if (Context* const context = current_.gl()) context->errors.raise(error);
    if (decoder.has_reply) call_.reply({.failed = true, .error_pending = true});
}

}  // namespace goldpipe::host
