#include "transport/pipe/multiplexer.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <vector>

#include "transport/pipe/errors.h"
#include "transport/pipe/socket.h"

namespace goldpipe {
namespace {

using Kind = ChannelHeader::Kind;

/// While this much waits for the port, no socket is read.
constexpr std::size_t kFullQueue = std::size_t{128} << 10;
/// Only an end that sends without ever reading can make the queue this long.
constexpr std::size_t kLongestQueue = std::size_t{16} << 20;
constexpr std::chrono::seconds kPatience{5};

bool would_block() {
    return errno == EAGAIN || errno == EINTR;
}

}  // namespace

Multiplexer::Multiplexer(const Descriptor& port) : Multiplexer(port, nullptr, 0) {}

Multiplexer::Multiplexer(const Descriptor& port, Accept accept, std::size_t most_channels)
    : port_(port), accept_(std::move(accept)), most_channels_(most_channels) {
    ::fcntl(port.get(), F_SETFL, ::fcntl(port.get(), F_GETFL) | O_NONBLOCK);
}

void Multiplexer::open(Descriptor socket) {
    channels_[++last_number_].socket = std::move(socket);
    send(Kind::kOpen, last_number_);
}

void Multiplexer::send(Kind kind, std::uint32_t number, std::uint32_t size) {
    if (!is_port_open_) return;
    if (outgoing_.size() > kLongestQueue) throw ProtocolError("the other end does not read");
    const ChannelHeader header{kind, number, size};
    outgoing_.append(reinterpret_cast<const char*>(&header), sizeof(header));
}

void Multiplexer::run(const Descriptor& listener) {
    while (is_running()) {
        if (!step(listener)) continue;
        if (Descriptor caller{::accept4(listener.get(), nullptr, nullptr, SOCK_CLOEXEC)})
            open(std::move(caller));
    }
}

bool Multiplexer::is_in_use() const {
    return std::ranges::any_of(channels_,
                               [](const auto& entry) { return !has_hung_up(entry.second.socket); });
}

bool Multiplexer::has_unsent() const {
    return !outgoing_.empty() || std::ranges::any_of(channels_, [](const auto& entry) {
        const Channel& channel = entry.second;
        char next = 0;
        return !channel.has_sent_end &&
               ::recv(channel.socket.get(), &next, 1, MSG_PEEK | MSG_DONTWAIT) >= 0;
    });
}

bool Multiplexer::step(const Descriptor& bell, int milliseconds) {
    const auto wanted = [](bool reads, bool writes) -> short {
        return (reads ? POLLIN : 0) | (writes ? POLLOUT : 0);
    };
    std::vector<pollfd> events{{is_port_open_ ? port_.get() : -1, wanted(true, !outgoing_.empty())},
                               {is_port_open_ ? bell.get() : -1, POLLIN}};
    bool has_deadline = false;
    for (const auto& [number, channel] : channels_) {
        const short mask =
            wanted(!channel.has_sent_end && channel.credit != 0 && outgoing_.size() < kFullQueue,
                   !channel.undelivered.empty());
        // A socket that has hung up is always ready.
        events.push_back({mask == 0 && channel.has_sent_left ? -1 : channel.socket.get(), mask});
        has_deadline |= channel.deadline.has_value();
    }
    if (has_deadline && milliseconds < 0) milliseconds = 1000;
    if (::poll(events.data(), events.size(), milliseconds) < 0) return false;

    for (auto event = events.begin() + 2; auto& [number, channel] : channels_) {
        const short happened = (event++)->revents;
        if (happened == 0) continue;
        deliver(number, channel);
        collect(number, channel, (happened & POLLHUP) != 0);
    }
    if ((events[0].revents & ~POLLOUT) != 0) read_port();

    std::erase_if(channels_, [this](const auto& entry) {
        const auto& [number, channel] = entry;
        if (channel.deadline && *channel.deadline < Clock::now()) {
            if (!channel.has_sent_end) send(Kind::kEnd, number);
            send(Kind::kCredit, number, kWindow);
            return true;
        }
        return channel.has_sent_end && channel.has_got_end && channel.undelivered.empty();
    });
    write_port();
    return events[1].revents != 0;
}

void Multiplexer::write_port() {
    if (outgoing_.empty()) return;
    ssize_t written = ::send(port_.get(), outgoing_.data(), outgoing_.size(), MSG_NOSIGNAL);
    if (written < 0 && errno == ENOTSOCK)
        written = ::write(port_.get(), outgoing_.data(), outgoing_.size());
    // If the port has closed, reading will find that out.
    outgoing_.erase(0, written >= 0 ? written : would_block() ? 0 : outgoing_.size());
}

void Multiplexer::read_port() {
    std::array<char, 2 * kLargestData> part;
    const ssize_t size = ::read(port_.get(), part.data(), part.size());
    if (size < 0 && would_block()) return;
    if (size <= 0) {
        is_port_open_ = false;
        outgoing_.clear();
        for (auto& [number, channel] : channels_) {
            channel.has_sent_end = channel.has_got_end = true;
            channel.deadline = Clock::now() + kPatience;
            ::shutdown(channel.socket.get(), channel.undelivered.empty() ? SHUT_RDWR : SHUT_RD);
        }
        return;
    }

    std::string_view rest = incoming_.append(part.data(), size);
    while (rest.size() >= sizeof(ChannelHeader)) {
        ChannelHeader header{};
        std::memcpy(&header, rest.data(), sizeof(header));
        const std::size_t length = header.kind == Kind::kData ? header.size : 0;
        if (length > kLargestData) throw ProtocolError("a piece of data is over 64 KiB");
        if (rest.size() < sizeof(header) + length) break;
        take(header, rest.substr(sizeof(header), length));
        rest.remove_prefix(sizeof(header) + length);
    }
    incoming_.erase(0, incoming_.size() - rest.size());
}

void Multiplexer::take(const ChannelHeader& header, std::string_view data) {
    if (header.kind > Kind::kLeft) throw ProtocolError("a message is of no known kind");
    if (header.kind == Kind::kOpen) {
        if (!accept_ || header.channel != ++last_number_)
            throw ProtocolError("a channel is opened out of turn");
        if (channels_.size() >= most_channels_) return send(Kind::kEnd, header.channel);
        std::array<Descriptor, 2> ends;
        try {
            ends = make_socket_pair();
        } catch (const std::system_error&) {
            return send(Kind::kEnd, header.channel);  // There are no descriptors for it.
        }
        channels_[header.channel].socket = std::move(ends[0]);
        return accept_(std::move(ends[1]));
    }

    const auto entry = channels_.find(header.channel);
    if (entry == channels_.end()) {
        // It was refused or given up. Its data is dropped, so that the sender can come to its end.
        if (!data.empty()) send(Kind::kCredit, header.channel, data.size());
        return;
    }
    Channel& channel = entry->second;
    switch (header.kind) {
    case Kind::kCredit:
        channel.credit =
            std::min<std::uint64_t>(kWindow, std::uint64_t{channel.credit} + header.size);
        return;
    case Kind::kLeft: channel.deadline = Clock::now() + kPatience; return;
    case Kind::kEnd: channel.has_got_end = true; break;
    default:
        if (channel.has_got_end ||
            channel.undelivered.size() + channel.uncredited + data.size() > kWindow) {
            throw ProtocolError("a channel sends more than it may");
        }
        channel.undelivered += data;
    }
    deliver(header.channel, channel);
}

void Multiplexer::deliver(std::uint32_t number, Channel& channel) {
    std::string& bytes = channel.undelivered;
    if (!bytes.empty()) {
        const ssize_t sent =
            ::send(channel.socket.get(), bytes.data(), bytes.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
        if (sent < 0 && would_block()) return;
        const std::size_t taken = sent < 0 ? bytes.size() : sent;
        bytes.erase(0, taken);
        if (channel.deadline) channel.deadline = Clock::now() + kPatience;
        if ((channel.uncredited += taken) >= kWindow / 4)
            send(Kind::kCredit, number, std::exchange(channel.uncredited, 0));
    }
    if (bytes.empty() && channel.has_got_end) ::shutdown(channel.socket.get(), SHUT_WR);
}

void Multiplexer::collect(std::uint32_t number, Channel& channel, bool has_hung_up) {
    if (has_hung_up && !std::exchange(channel.has_sent_left, true)) send(Kind::kLeft, number);
    if (channel.has_sent_end || channel.credit == 0) return;

    std::array<char, kLargestData> part;
    const ssize_t size = ::recv(channel.socket.get(), part.data(),
                                std::min(channel.credit, kLargestData), MSG_DONTWAIT);
    if (size > 0) {
        channel.credit -= size;
        send(Kind::kData, number, size);
        outgoing_.append(part.data(), size);
    } else if (size == 0 || !would_block()) {
        channel.has_sent_end = true;
        send(Kind::kEnd, number);
    }
}

}  // namespace goldpipe
