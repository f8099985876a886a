// Builds messages in a pipe's own memory, and sends them in batches.
#pragma once

#include <cstring>
#include <stdexcept>

#include "transport/pipe/pipe.h"
#include "transport/wire/fields.h"

namespace goldpipe::wire {

/// Nothing of the message was written, and the stream is still good.
class MessageTooLarge : public std::length_error {
public:
    MessageTooLarge() : std::length_error("a message may carry at most 1 GiB") {}
};

/// Another place for the body of a message that is too large for its pipe.
class Overflow {
public:
    virtual ~Overflow() = default;
    /// Null if there is none. It may write other messages first.
    virtual std::byte* room_for(std::size_t size) = 0;
    /// The body is there.
    virtual void send(const Header& header) = 0;
};

class Writer {
public:
    explicit Writer(Pipe& pipe) : pipe_(pipe) {}

    /// Each field is a Scalar or a Payload. A message larger than the pipe streams through it,
    /// unless it can overflow.
    template <typename... Fields>
    void message(std::uint32_t tag, const Fields&... fields) {
        const std::uint64_t body = (std::uint64_t{0} + ... + field_size(fields));
        const std::uint64_t size = sizeof(Header) + body;
        const Header header{tag, static_cast<std::uint32_t>(body)};
        if (size > static_cast<std::size_t>(end_ - cursor_) && !make_room(size)) [[unlikely]] {
            if constexpr ((Payload<Fields> || ...)) large_message(header, fields...);
            return;
        }
        InPlace sink{cursor_};
        put_fields(sink, header, fields...);
        cursor_ = sink.cursor;
    }

    /// A message whose fields are laid out already.
    void pass_on(std::uint32_t tag, std::span<const std::byte> body) {
        const Header header{tag, static_cast<std::uint32_t>(body.size())};
        write(&header, sizeof(header));
        write(body.data(), body.size());
    }

    /// Sends what has been written.
    void flush() { commit(false); }
    /// The same, where the next thing that the caller does is to wait for a reply to it.
    void flush_request();
    void overflow_to(Overflow& overflow) { overflow_ = &overflow; }

    [[nodiscard]] std::uint64_t bytes_sent() const { return bytes_sent_; }

    /// Counts the bytes written, whether or not they have been sent.
    [[nodiscard]] std::uint64_t position() const { return bytes_sent_ + (cursor_ - start_); }
    /// Takes back the messages from `from` on, to make way for another. False if it is too late.
    bool retract(std::uint64_t from) {
        if (from < bytes_sent_) return false;
        cursor_ = start_ + (from - bytes_sent_);
        return true;
    }
    /// The same, but they go over as many bytes of earlier messages, at `to`.
    bool move_back(std::uint64_t from, std::uint64_t to) {
        if (to < bytes_sent_) return false;
        std::memcpy(start_ + (to - bytes_sent_), start_ + (from - bytes_sent_), position() - from);
        return retract(from);
    }

    /// The sink of a message that streams.
    void write(const void* data, std::size_t size);
    /// Room that the caller fills itself, of at most Pipe::kMaxWindow. It holds old messages.
    std::byte* claim(std::size_t size);

private:
    struct InPlace {
        std::byte* cursor;

        void write(const void* data, std::size_t size) { std::memcpy(claim(size), data, size); }
        std::byte* claim(std::size_t size) { return std::exchange(cursor, cursor + size); }
    };

    [[gnu::noinline]] void large_message(const Header& header, const auto&... fields) {
        InPlace sink{overflow_ != nullptr ? overflow_->room_for(header.size) : nullptr};
        if (sink.cursor == nullptr) return put_fields(*this, header, fields...);
        put_fields(sink, fields...);
        overflow_->send(header);
    }

    /// False if the message is not to be built in the pipe's memory.
    bool make_room(std::uint64_t size);
    void start_batch(std::size_t at_least);
    void commit(bool more_follows);

    Pipe& pipe_;
    Overflow* overflow_ = nullptr;
    std::byte* start_ = nullptr;  ///< Written but unsent: [start_, cursor_).
    std::byte* cursor_ = nullptr;
    std::byte* end_ = nullptr;
    std::uint64_t bytes_sent_ = 0;
    bool has_promised_more_ = false;  ///< Then the reader may not have heard of the last batch.
};

}  // namespace goldpipe::wire
