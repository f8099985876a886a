// A reliable byte stream in both directions, whatever carries it.
#pragma once

#include <sys/socket.h>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "transport/pipe/errors.h"
#include "transport/system/descriptor.h"

namespace goldpipe {

/// A pipe lends its own memory, so that messages are built and read in place. One thread uses it
/// at a time. Any call may throw PipeClosed or ProtocolError.
class Pipe {
public:
    /// The most that may be asked of writable() or readable() at once.
    static constexpr std::size_t kMaxWindow = std::size_t{2} << 20;

    Pipe() = default;
    Pipe(const Pipe&) = delete;
    Pipe& operator=(const Pipe&) = delete;
    virtual ~Pipe() = default;

    /// Waits for room, and returns all that there is.
    virtual std::span<std::byte> writable(std::size_t at_least) = 0;
    /// Sends the first `size` bytes of that room. If `more_follows` without delay, the other end
    /// need not hear of them yet.
    virtual void commit(std::size_t size, bool more_follows) = 0;
    /// The same, where the caller goes on to wait for a reply to them. Waking the other end may
    /// then be a part of that wait.
    virtual void commit_request(std::size_t size) { commit(size, false); }

    /// Waits for bytes, unless none are asked for, and returns all that have arrived. The other end
    /// may be able to change them at any moment: whatever is checked must be copied out first.
    virtual std::span<const std::byte> readable(std::size_t at_least) = 0;
    /// Lets go of the first `size` of those bytes.
    virtual void consume(std::size_t size) = 0;

    /// Whether its own memory is only a step on the way to the kernel. Bulk bytes had then better
    /// go by the next two calls, which no other pipe has.
    [[nodiscard]] virtual bool is_socket() const { return false; }
    /// After what has been committed.
    virtual void send_directly(std::span<const std::byte> /*bytes*/) {}
    /// Waits for some, unless the pipe has bytes that are not consumed. Returns how many it took.
    virtual std::size_t receive_directly(std::span<std::byte> /*room*/) { return 0; }

    /// What keeps the stream open. If it is a socket, it hangs up when the other end leaves.
    [[nodiscard]] virtual const Descriptor& lifeline() const = 0;

    // Any thread may call these two.

    /// Makes a call that waits throw PipeClosed, now or later.
    virtual void hang_up() { ::shutdown(lifeline().get(), SHUT_RDWR); }
    /// If each end is asleep until the other acts, a number that stays the same while that lasts.
    [[nodiscard]] virtual std::optional<std::uint32_t> deadlock() const { return std::nullopt; }
};

}  // namespace goldpipe
