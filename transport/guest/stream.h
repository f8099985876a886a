// One thread's connection to the renderer.
#pragma once

#include <atomic>
#include <memory>

#include "transport/api/opcodes.h"
#include "transport/client/messages.h"
#include "transport/guest/pacer.h"
#include "transport/guest/route.h"
#include "transport/system/random.h"
#include "transport/wire/messages.h"
#include "transport/wire/writer.h"

namespace goldpipe::guest {

using client::Reply;

/// One process's acquaintance with one renderer. All that it has made there is lost when it ends.
struct Epoch {
    const wire::ProcessKey key = random_bytes<sizeof(wire::ProcessKey)>();
    std::atomic<std::uint64_t> last_ticket = 0;
    std::atomic<bool> is_over = false;
};

/// It changes with each mark, and with the end of an epoch. So one load tells a context whether
/// there is any news.
inline std::atomic<std::uint64_t> mark_count = 0;

class Stream {
public:
    explicit Stream(Connection connection,
                    std::shared_ptr<Epoch> its_epoch = std::make_shared<Epoch>())
        : epoch(std::move(its_epoch)),
          socket_(std::move(connection.lifeline)),
          pipe_(std::move(connection.pipe)) {}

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
    Reply receive() { return {reader_, unread_}; }

    void flush() { writer_.flush(); }
    /// For changing commands that have not been sent.
    wire::Writer& writer() { return writer_; }

    /// Flushes, and lets other streams wait for all that this one has sent so far.
    void mark();
    /// Holds the host's end of this stream until it is behind every mark made so far.
    void await_marks();

    /// Waits only if the host is many such calls behind, so that a program which never asks
    /// anything cannot run seconds ahead of it.
    void pace();
    /// Waits until the host has executed everything.
    void drain();

    [[nodiscard]] bool is_lost() const { return epoch->is_over; }
    /// Throws PipeClosed if the host has gone. Sending into a ring would not show that.
    void check_host() const;
    [[nodiscard]] const Descriptor& lifeline() const { return *socket_; }

    /// Ends the use of the stream. The host sees it close when the last copy of the socket does.
    Descriptor take_socket() { return std::move(*socket_); }

    const std::shared_ptr<Epoch> epoch;

private:
    Reply await_reply(Op op);
    void collect_echoes(unsigned count);

    std::unique_ptr<Descriptor> socket_;
    std::unique_ptr<Pipe> pipe_;
    wire::Writer writer_{*pipe_};
    wire::Reader reader_{*pipe_};
    std::uint32_t unread_ = 0;
    std::uint64_t awaited_ = 0;  ///< The stream is already behind every ticket up to this.
    Pacer pacer_;
    Pacer::Clock::time_point next_check_;
};

}  // namespace goldpipe::guest
