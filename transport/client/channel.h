// The asking end of one stream: it sends messages, and reads their replies. The functions of
// transport/client/messages.h take one. A guest's own streams add ordering and pacing to it.
#pragma once

#include "transport/client/line.h"
#include "transport/client/messages.h"
#include "transport/wire/writer.h"

namespace goldpipe::client {

/// One thread uses it at a time. Its calls throw PipeClosed or ProtocolError.
class Channel {
public:
    explicit Channel(Line line) : line_(std::move(line)) {}
    Channel(const Channel&) = delete;
    Channel& operator=(const Channel&) = delete;
    virtual ~Channel() = default;

    /// Whether the host has heard of a message. One that it has not must never be sent.
    [[nodiscard]] bool knows(Op op) const {
        return static_cast<std::uint32_t>(op) < opcode_count();
    }
    [[nodiscard]] std::uint32_t opcode_count() const { return line_.opcode_count; }

    template <typename... Fields>
    void send(Op op, const Fields&... fields) {
        writer_.message(static_cast<std::uint32_t>(op), fields...);
    }

    /// A round trip. The reply is good until the next one.
    template <typename... Fields>
    Reply request(Op op, const Fields&... fields) {
        send(op, fields...);
        return await_reply(op);
    }

    /// The next message from the host.
    Reply receive() { return {reader_, unread_, stage_}; }
    /// Where the host may leave the bulk of a reply.
    void set_stage(std::span<const std::byte> stage) { stage_ = stage; }

    void flush() { writer_.flush(); }
    /// Waits until the host has executed everything.
    void drain() { message::Drain(*this); }
    /// For changing commands that have not been sent.
    wire::Writer& writer() { return writer_; }

    /// From any thread: ends its waits.
    void hang_up() const { line_.pipe->hang_up(); }
    [[nodiscard]] const Descriptor& lifeline() const { return *line_.lifeline; }
    /// Ends the use of the channel. The host sees it close when the last copy of this does.
    Descriptor take_lifeline() const { return std::move(*line_.lifeline); }

protected:
    virtual Reply await_reply(Op /*op*/) {
        writer_.flush_request();
        return receive();
    }

    /// Whether the next reply has begun to arrive.
    bool has_reply() {
        reader_.skip(std::exchange(unread_, 0));
        return reader_.has_any();
    }
    /// Waits once for the start of this many replies.
    void expect_replies(unsigned count) { reader_.expect(count * sizeof(wire::Header)); }

private:
    const Line line_;
    wire::Writer writer_{*line_.pipe};
    wire::Reader reader_{*line_.pipe};
    std::uint32_t unread_ = 0;
    std::span<const std::byte> stage_;
};

}  // namespace goldpipe::client
