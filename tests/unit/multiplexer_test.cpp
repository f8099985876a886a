// Many streams over one serial port.
#include "transport/pipe/multiplexer.h"

#include <gmock/gmock.h>

#include <csignal>
#include <future>
#include <thread>

#include "tests/support/seeds.h"
#include "tests/unit/pipe_pair.h"
#include "transport/pipe/errors.h"
#include "transport/pipe/socket.h"

namespace goldpipe::test {
namespace {

using Kind = ChannelHeader::Kind;

std::string receive_to_the_end(const Descriptor& socket) {
    std::string all;
    std::array<char, 4096> part{};
    for (ssize_t size = 0; (size = ::read(socket.get(), part.data(), part.size())) > 0;)
        all.append(part.data(), size);
    return all;
}

std::string pattern(std::size_t size, int step) {
    std::string bytes(size, '\0');
    for (std::size_t i = 0; i < size; ++i) bytes[i] = static_cast<char>(i * step + i / 251);
    return bytes;
}

std::future<void> send_and_end(const Descriptor& socket, const std::string& bytes) {
    return std::async(std::launch::async, [&] {
        send_all(socket, std::as_bytes(std::span(bytes)));
        ::shutdown(socket.get(), SHUT_WR);
    });
}

/// Both ends, with two channels between them.
class Multiplexed : public testing::Test {
protected:
    Multiplexed() {
        std::signal(SIGPIPE, SIG_IGN);
        for (Descriptor& end : guests) {
            auto [near, far] = make_socket_pair();
            end = std::move(near);
            guest_.open(std::move(far));
        }
        threads_ = {std::jthread([this] { guest_.run(); }), std::jthread([this] { host_.run(); })};
        for (std::size_t i = 0; i < hosts.size(); ++i) hosts[i] = accepted_[i].get_future().get();
    }
    ~Multiplexed() override { cut_the_port(); }

    void cut_the_port() const { ::shutdown(port_.guest.get(), SHUT_RDWR); }

private:
    const SocketPair port_;
    std::array<std::promise<Descriptor>, 2> accepted_;
    Multiplexer guest_{port_.guest};
    Multiplexer host_{
        port_.host,
        [this, count = 0](Descriptor end) mutable { accepted_[count++].set_value(std::move(end)); },
        2};
    std::array<std::jthread, 2> threads_;

protected:
    std::array<Descriptor, 2> guests;
    std::array<Descriptor, 2> hosts;
};

TEST_F(Multiplexed, AChannelThatNobodyReadsHoldsUpNoOther) {
    const std::string stalled = pattern(8 * Multiplexer::kWindow, 3);
    const std::string flowing = pattern(8 * Multiplexer::kWindow + 1, 7);
    const auto first = send_and_end(guests[0], stalled);
    const auto second = send_and_end(guests[1], flowing);
    const auto back = send_and_end(hosts[1], stalled);
    EXPECT_TRUE(receive_to_the_end(hosts[1]) == flowing);
    EXPECT_TRUE(receive_to_the_end(guests[1]) == stalled);

    EXPECT_EQ(first.wait_for(std::chrono::seconds(0)), std::future_status::timeout);
    EXPECT_TRUE(receive_to_the_end(hosts[0]) == stalled);
}

TEST_F(Multiplexed, WhatASenderSaidBeforeItLeftArrives) {
    send_all(guests[0], bytes_of(std::array{'b', 'y', 'e'}));
    guests[0] = {};
    EXPECT_EQ(receive_to_the_end(hosts[0]), "bye");
}

TEST_F(Multiplexed, EveryChannelEndsWithThePort) {
    cut_the_port();
    for (const Descriptor* const end : {&guests[0], &guests[1], &hosts[0], &hosts[1]})
        EXPECT_EQ(receive_to_the_end(*end), "");
}

/// What the host's end makes of these messages. Their data is zeros.
std::string complaint_about(const std::vector<ChannelHeader>& messages) {
    std::string bytes;
    for (const ChannelHeader& header : messages) {
        bytes.append(reinterpret_cast<const char*>(&header), sizeof(header));
        if (header.kind == Kind::kData)
            bytes.append(std::min(header.size, Multiplexer::kLargestData), '\0');
    }
    if (bytes.size() < 4096) offer_seed("multiplexer", std::as_bytes(std::span(bytes)));

    SocketPair port;
    std::vector<Descriptor> unread;
    auto sending = send_and_end(port.guest, bytes);
    try {
        Multiplexer(
            port.host, [&](Descriptor end) { unread.push_back(std::move(end)); }, 2)
            .run();
        return "";
    } catch (const ProtocolError& error) {
        port.host = {};
        return error.what();
    }
}

TEST(Multiplexer, AGuestThatBreaksTheRulesIsCutOff) {
    std::signal(SIGPIPE, SIG_IGN);
    const ChannelHeader open{Kind::kOpen, 1};
    EXPECT_EQ(complaint_about({open,
                               {Kind::kData, 1, 5},
                               {Kind::kCredit, 1, ~0U},
                               {Kind::kLeft, 1},
                               {Kind::kEnd, 1}}),
              "");
    EXPECT_EQ(complaint_about({open, {Kind::kOpen, 2}, {Kind::kOpen, 3}, {Kind::kData, 3, 9}}), "");
    EXPECT_EQ(complaint_about({open, open}), "a channel is opened out of turn");
    EXPECT_EQ(complaint_about({{Kind{9}, 1}}), "a message is of no known kind");
    EXPECT_EQ(complaint_about({open, {Kind::kData, 1, ~0U}}), "a piece of data is over 64 KiB");
    EXPECT_EQ(complaint_about({open, {Kind::kEnd, 1}, {Kind::kData, 1, 1}}),
              "a channel sends more than it may");

    std::vector flood(64, ChannelHeader{Kind::kData, 1, Multiplexer::kLargestData});
    flood.front() = open;
    EXPECT_EQ(complaint_about(flood), "a channel sends more than it may");
}

}  // namespace
}  // namespace goldpipe::test
