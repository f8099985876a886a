// Reads one stream's commands, and hands each to its decoder.
#pragma once

#include "host_decoder/decoders/buffer_decoder.h"
#include "host_decoder/decoders/egl_decoder.h"
#include "host_decoder/decoders/feed_decoder.h"
#include "host_decoder/decoders/order_decoder.h"
#include "host_decoder/decoders/result_decoder.h"
#include "host_decoder/decoders/screen_decoder.h"
#include "host_decoder/decoders/stage_decoder.h"
#include "host_decoder/decoders/trace_decoder.h"
#include "host_decoder/gl/decoders.h"
#include "host_decoder/state/guest.h"

namespace goldpipe::host {

/// Its calls throw ProtocolError, naming the message and its fault.
class Commands {
public:
    Commands(Link& link, std::shared_ptr<Process> process)
        : link_(link), owner_(std::move(process)) {}
    Commands(const Commands&) = delete;
    Commands& operator=(const Commands&) = delete;
    ~Commands() { publish_counters(); }

    /// Until the guest asks for a feed, which is then all that the stream carries.
    Feed run();

    // For a capture, whose streams share one thread.
    void replay(std::uint32_t opcode, std::span<const std::byte> body);
    [[nodiscard]] Context* context() const { return current_.gl(); }
    void suspend(Uses& turns) { current_.suspend(turns); }
    void resume(Uses& turns) { current_.resume(turns); }

private:
    /// Puts the name of the message into whatever `work` throws.
    template <typename Work>
    void with_name(std::uint32_t opcode, Work work);
    /// True if plain calls may follow it at once.
    bool take(Op op, std::span<const std::byte> body);
    void take_staged(std::uint32_t opcode, std::span<const std::byte> body);
    /// Whether a command of that size is past the limit, and so has been refused.
    bool refuse_if_too_large(Op op, std::size_t size);
    /// Empty if there is no room for it, and then the command has been refused.
    std::span<const std::byte> assemble(Op op, std::size_t size);
    void execute_observed(Op op, std::span<const std::byte> body);
    void record_regions();
    void execute(Op op);
    void execute_gl(const Decoder& decoder);
    void decode(const Decoder& decoder, Context& context);
    /// The GL calls with no reply that follow, in a loop that does little else.
    void execute_plain_calls(std::size_t largest);
    void refuse(const Decoder& decoder, GLenum error);
    void await_promises();
    void publish_counters() {
        link_.counters.programs_from_cache = call_.programs_from_cache;
        link_.staged_to_guest += std::exchange(call_.staged_bytes, 0);
        link_.publish_counters();
    }

    Link& link_;
    const std::shared_ptr<Process> owner_;
    Process& process_ = *owner_;
    Guest& guest_ = process_.guest;
    const bool is_observed_ = guest_.journal.is_on() || guest_.events.is_on;
    Call call_{link_.writer, guest_.quotas.message, guest_.transit};
    Current current_{process_};
    /// One for each scope of transport/api/messages.toml, but for the context's.
    struct {
        OrderDecoder order;
        StageDecoder stage;
        ResultDecoder results;
        TraceDecoder trace;
        FeedDecoder feeds;
        EglDecoder egl;
        BufferDecoder buffers;
        ScreenDecoder screen;
    } decoders_{{call_, link_, current_, process_},
                {call_, link_, guest_.regions, std::bind_front(&Commands::take_staged, this)},
                {call_, link_, current_, guest_.regions},
                {call_, link_, guest_.events},
                {call_, owner_, link_.tally.number},
                {call_, current_, process_},
                {call_, current_, guest_},
                {call_, current_, guest_, process_.key == guest_.scanout_key}};
    /// The last context whose regions were recorded, and how many bytes had arrived by then.
    std::pair<const Context*, std::uint64_t> regions_recorded_;
    std::uint64_t promises_awaited_ = 0;  ///< How many bytes had arrived by then.
    std::int64_t frame_start_ = 0;        ///< Zero between frames.
};

}  // namespace goldpipe::host
