// Many sockets over one port: a virtio-serial port, which takes only one opener, or a socket that
// cannot pass descriptors. Each channel has a window of its own, so a reader that stalls holds up
// no other. The guest's end opens the channels.
#pragma once

#include <chrono>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>

#include "transport/system/descriptor.h"

namespace goldpipe {

/// The port that carries a guest's streams.
inline constexpr const char* kPipePortName = "org.goldpipe.pipe";

struct ChannelHeader {
    enum class Kind : std::uint32_t {
        kOpen,
        kData,    ///< `size` bytes follow.
        kCredit,  ///< The other end may send `size` more.
        kEnd,     ///< No more data follows. Once both ends have said so, the channel is gone.
        kLeft,    ///< The sender's socket has closed, though its data may still wait for credit.
    };

    Kind kind;
    std::uint32_t channel;
    std::uint32_t size;
};

/// It trusts nothing that comes through the port.
class Multiplexer {
public:
    static constexpr std::uint32_t kWindow = 512 << 10;
    static constexpr std::uint32_t kLargestData = 64 << 10;

    /// Given a socket for each channel that the other end opens.
    using Accept = std::function<void(Descriptor)>;

    /// The guest's end. `port` must outlive it.
    explicit Multiplexer(const Descriptor& port);
    /// The host's.
    Multiplexer(const Descriptor& port, Accept accept, std::size_t most_channels);

    /// Not during run() or step().
    void open(Descriptor socket);

    /// Opens a channel for each of the listener's callers, if there is one. Returns when the port
    /// has closed and what it brought has been delivered. Throws ProtocolError.
    void run(const Descriptor& listener = {});
    /// One turn of that, which waits up to `milliseconds`, or with -1 for as long as it takes.
    /// Returns whether `bell` is readable.
    bool step(const Descriptor& bell, int milliseconds = -1);

    [[nodiscard]] bool is_running() const { return is_port_open_ || !channels_.empty(); }
    [[nodiscard]] bool has_channels() const { return !channels_.empty(); }
    /// Whether any channel's socket is still open at its other end.
    [[nodiscard]] bool is_in_use() const;
    /// Whether anything that was written to a channel has yet to go into the port.
    [[nodiscard]] bool has_unsent() const;

private:
    using Clock = std::chrono::steady_clock;

    struct Channel {
        Descriptor socket;
        std::uint32_t credit = kWindow;
        std::string undelivered;
        std::uint32_t uncredited = 0;  ///< Delivered, but the sender has not been told.
        bool has_sent_end = false;
        bool has_sent_left = false;
        bool has_got_end = false;
        /// Once the other end has left, a reader that stays away until then is not coming.
        std::optional<Clock::time_point> deadline;
    };

    void read_port();
    void write_port();
    void take(const ChannelHeader& header, std::string_view data);
    void deliver(std::uint32_t number, Channel& channel);
    void collect(std::uint32_t number, Channel& channel, bool has_hung_up);
    void send(ChannelHeader::Kind kind, std::uint32_t number, std::uint32_t size = 0);

    const Descriptor& port_;
    const Accept accept_;
    const std::size_t most_channels_;
    bool is_port_open_ = true;
    std::string incoming_;
    std::string outgoing_;
    std::map<std::uint32_t, Channel> channels_;
    std::uint32_t last_number_ = 0;
};

}  // namespace goldpipe
