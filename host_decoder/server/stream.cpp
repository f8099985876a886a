#include "host_decoder/server/stream.h"

#include "host_decoder/buffers/buffer_decoder.h"
#include "host_decoder/egl/egl_decoder.h"
#include "host_decoder/gl/decoders.h"
#include "host_decoder/screen/screen_decoder.h"
#include "host_decoder/server/feeds.h"
#include "transport/wire/reader.h"

namespace goldpipe::host {
namespace {

class Commands {
public:
    Commands(Link& link, std::shared_ptr<Process> process)
        : link_(link), owner_(std::move(process)) {}

    Commands(const Commands&) = delete;
    Commands& operator=(const Commands&) = delete;
    ~Commands() { publish_counters(); }

    /// Until the guest asks for a feed, which is then all that the stream carries.
    Feed run();

private:
    void execute(Op op);
    /// False for a command that is not about the order of streams.
    bool execute_ordering(Op op);
    void execute_gl(const Decoder& decoder);
    void signal();
    void publish_counters() {
        link_.counters.programs_from_cache = call_.programs_from_cache;
        link_.publish_counters();
    }

    template <typename T>
    T only_field() {
        const auto value = call_.read<T>();
        call_.finish();
        return value;
    }

    Link& link_;
    const std::shared_ptr<Process> owner_;
    Process& process_ = *owner_;
    Call call_{link_.writer};
    Current current_{process_};
    EglDecoder egl_{call_, current_, process_};
    BufferDecoder buffers_{call_, current_, process_.guest};
    ScreenDecoder screen_{call_, current_, process_.guest};
    Feed feed_;
};

Feed Commands::run() {
    while (!feed_) {
        const auto [opcode, size] = link_.reader.header();
        if (opcode >= kOpcodeCount) throw ProtocolError("unknown opcode " + std::to_string(opcode));
        call_.start(link_.reader.take(size));
        try {
            execute(Op{opcode});
        } catch (const ProtocolError& error) {
            throw ProtocolError(std::string(kOpcodeNames[opcode]) + ": " + error.what());
        } catch (const EglError& error) {
            // The guest did not wait, and what it sends next would go to the wrong place.
            throw ProtocolError(std::string(kOpcodeNames[opcode]) + ": it failed with EGL error " +
                                std::to_string(error.code));
        }
        if (link_.reader.is_drained()) publish_counters();
    }
    return std::move(feed_);
}

void Commands::execute(Op op) {
    const Decoder& decoder = kDecoders[static_cast<std::size_t>(op)];
    if (decoder.decode == nullptr && execute_ordering(op)) return;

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
    case Op::kAnchorBuffer:
    case Op::kStreamFrames:
    case Op::kStreamInput:
    case Op::kStreamSignals: feed_ = open_feed(op, call_, owner_); return;
    default: return egl_.decode(op);
    }
}

bool Commands::execute_ordering(Op op) {
    Timeline& timeline = process_.timeline;
    switch (op) {
    case Op::kMark: timeline.mark(only_field<wire::Ticket>()); return true;
    case Op::kAwait: timeline.await(only_field<wire::Ticket>(), link_.pipe); return true;
    case Op::kOpenGate: timeline.open(only_field<wire::Gate>()); return true;
    case Op::kPassGate: timeline.pass(only_field<wire::Gate>(), link_.pipe); return true;
    case Op::kSignal: signal(); return true;
    case Op::kEcho:
        call_.finish();
        try {
            call_.reply({});
        } catch (const PipeClosed&) {
            // A guest may exit without reading an echo. The commands behind it still count.
        }
        return true;
    default: return false;
    }
}

void Commands::execute_gl(const Decoder& decoder) {
    if (Context* const context = current_.gl()) {
        try {
            return decoder.decode(*context, call_);
        } catch (const Refusal& refusal) {
            context->errors.raise(refusal.error);
        }
    }
    if (decoder.has_reply) call_.reply({.failed = true, .error_pending = true});
}

void Commands::signal() {
    // The host's own work has always finished, so only the program's context can need a fence.
    PendingSignal pending{only_field<wire::Signal>()};
    if (current_.gl() != nullptr) pending.fence = current_.insert_fence();
    if (!process_.signals->post(std::move(pending))) {
        throw ProtocolError("too many signals are unread");
    }
}

}  // namespace

void serve_stream(Pipe& pipe, std::shared_ptr<Process> process, Tally& tally) {
    Link link(pipe, tally);
    try {
        const Feed feed = Commands(link, process).run();
        process.reset();  // A feed may end only when the process does.
        feed(link);
    } catch (const PipeClosed&) {
        // The usual end.
    } catch (const std::exception&) {
        if (process) process->timeline.abandon();
        throw;
    }
}

}  // namespace goldpipe::host
