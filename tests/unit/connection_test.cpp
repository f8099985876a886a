// Addresses, the handshake and the log.
#include <gmock/gmock.h>

#include <future>

#include "tests/support/seeds.h"
#include "tests/unit/pipe_pair.h"
#include "transport/pipe/socket.h"
#include "transport/system/log.h"
#include "transport/wire/handshake.h"

namespace goldpipe::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Address, IsWrittenAsItIsRead) {
    for (const char* text :
         {"shm:/a b/c:d", "unix:relative", "tcp:127.0.0.1:65535", "tcp:::1:80"}) {
        EXPECT_EQ(to_string(Address::parse(text)), text);
    }
    EXPECT_EQ(Address::parse("tcp:localhost:80"), (Address{Transport::kTcp, "localhost", 80}));
}

TEST(Address, AMistakeIsNamed) {
    for (const char* text : {"", "/a/path", "shm:", "udp:a:1", "tcp:80", "tcp::80"}) {
        EXPECT_THAT([&] { Address::parse(text); },
                    ThrowsMessage<std::invalid_argument>(HasSubstr("shm:PATH")));
    }
    for (const char* text : {"tcp:a:", "tcp:a:65536", "tcp:a:-1", "tcp:a:8 "}) {
        EXPECT_THAT([&] { Address::parse(text); },
                    ThrowsMessage<std::invalid_argument>(HasSubstr("port")));
    }
    EXPECT_THAT(
        [] {
            listen_on({Transport::kUnix, std::string(200, 'x')});
        },
        ThrowsMessage<std::invalid_argument>(HasSubstr("at most 107 bytes")));
}

TEST(Handshake, ANewerGuestGetsTheVersionAndFeaturesThatBothHave) {
    const SocketPair sockets;
    auto host = std::async([&] { return wire::admit_guest(sockets.host, {}); });
    const auto pipe =
        wire::greet_host(sockets.guest, {.newest_version = 99, .features = ~0ULL, .process = {7}});
    EXPECT_NE(dynamic_cast<RingPipe*>(pipe.get()), nullptr);
    EXPECT_EQ(host.get().process, wire::ProcessKey{7});
}

TEST(Handshake, OnlyTheWholeTokenAdmitsAGuest) {
    for (const std::string given : {"secret", "secre", "secrets", ""}) {
        const SocketPair sockets;
        const wire::Hello hello{.token = wire::make_token(given)};
        offer_seed("handshake", bytes_of(hello));
        send_all(sockets.guest, bytes_of(hello));
        const auto admit = [&] { wire::admit_guest(sockets.host, wire::make_token("secret")); };
        if (given != "secret")
            EXPECT_THROW(admit(), ProtocolError);
        else
            admit();

        wire::Welcome welcome;
        receive_all(sockets.guest, writable_bytes_of(welcome));
        offer_seed("handshake", bytes_of(welcome));
        EXPECT_EQ(welcome.version != 0, given == "secret");
    }
}

TEST(Handshake, TcpWithNoTokenAdmitsNobody) {
    const Listener listener = listen_on({Transport::kTcp, "127.0.0.1"});
    const Descriptor guest = connect_to(listener.address, wire::kHandshakeTimeout);
    const Descriptor accepted = accept_from(listener.socket);
    auto host = std::async([&] { return wire::admit_guest(accepted, {}); });
    EXPECT_THAT([&] { wire::greet_host(guest, {}); },
                ThrowsMessage<ProtocolError>(HasSubstr("token")));
    EXPECT_THROW(host.get(), ProtocolError);
}

TEST(Handshake, AStrangerIsRecognisedFromEitherSide) {
    const std::string junk(sizeof(wire::Welcome), 'x');
    const SocketPair sockets;
    send_all(sockets.guest, std::as_bytes(std::span(junk).first(8)));
    EXPECT_THAT([&] { wire::admit_guest(sockets.host, {}); },
                ThrowsMessage<ProtocolError>(HasSubstr("not a goldpipe guest")));
    send_all(sockets.host, std::as_bytes(std::span(junk)));
    EXPECT_THAT([&] { wire::greet_host(sockets.guest, {}); },
                ThrowsMessage<ProtocolError>(HasSubstr("not a goldpipe host")));
}

TEST(Log, TextCannotForgeALineOrDriveTheTerminal) {
    testing::internal::CaptureStderr();
    log_line("a\ngoldpipe: b\x1b[2J %s é");
    EXPECT_EQ(testing::internal::GetCapturedStderr(), "goldpipe: a\\x0agoldpipe: b\\x1b[2J %s é\n");
}

}  // namespace
}  // namespace goldpipe::test
