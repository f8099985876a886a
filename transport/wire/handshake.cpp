#include "transport/wire/handshake.h"

#include <algorithm>

#include "transport/api/opcodes.h"
#include "transport/pipe/ring_pipe.h"
#include "transport/pipe/socket.h"
#include "transport/pipe/socket_pipe.h"

namespace goldpipe::wire {
namespace {

std::string versions(std::uint32_t oldest, std::uint32_t newest) {
    return std::to_string(oldest) + (oldest == newest ? "" : " to " + std::to_string(newest));
}

Hello receive_hello(const Descriptor& socket) {
    set_timeout(socket, kHandshakeTimeout);
    Hello hello;
    const std::span<std::byte> bytes = writable_bytes_of(hello);
    receive_all(socket, bytes.first(kMagic.size()));
    if (hello.magic != kMagic) throw ProtocolError("the other end is not a goldpipe guest");
    receive_all(socket, bytes.subspan(kMagic.size()));
    return hello;
}

void send_refusal(const Descriptor& socket, std::string_view reason) {
    Welcome welcome;
    reason.copy(welcome.refusal.data(), welcome.refusal.size() - 1);
    send_all(socket, bytes_of(welcome));
}

/// Empty if the guest may come in.
std::string objection_to(const Hello& hello, const Token& token, bool is_local) {
    if (token == Token{} ? !is_local : !same_token(hello.token, token)) {
        return "the token is missing or wrong";
    }
    if (std::max(hello.oldest_version, kOldestVersion) >
        std::min(hello.newest_version, kNewestVersion)) {
        return "the guest speaks protocol version " +
               versions(hello.oldest_version, hello.newest_version) + ", the host version " +
               versions(kOldestVersion, kNewestVersion);
    }
    return {};
}

Welcome welcome_or_refuse(const Descriptor& socket, const Hello& hello, const Token& token,
                          const std::string& further_objection = {}) {
    std::string objection = objection_to(hello, token, is_unix_socket(socket));
    if (objection.empty()) objection = further_objection;
    if (!objection.empty()) {
        send_refusal(socket, objection);
        throw ProtocolError(objection);
    }
    return {.version = std::min(hello.newest_version, kNewestVersion),
            .opcode_count = kOpcodeCount};
}

std::unique_ptr<Pipe> open_pipe(RingPipe::Side side, const Descriptor& socket,
                                const Descriptor& memory) {
    set_timeout(socket, {});
    if (memory) return std::make_unique<RingPipe>(side, memory, socket);
    return std::make_unique<SocketPipe>(socket);
}

}  // namespace

Token make_token(std::string_view text) {
    Token token{};
    if (text.size() > token.size()) {
        throw std::invalid_argument("a token has at most " + std::to_string(token.size()) +
                                    " bytes");
    }
    text.copy(token.data(), token.size());
    return token;
}

bool same_token(const Token& one, const Token& other) {
    volatile int difference = 0;
    for (std::size_t i = 0; i < one.size(); ++i) difference = difference | (one[i] ^ other[i]);
    return difference == 0;
}

static Welcome exchange(const Descriptor& socket, const Hello& hello,
                        std::chrono::milliseconds timeout, Descriptor& memory) {
    set_timeout(socket, timeout);
    send_all(socket, bytes_of(hello));
    Welcome welcome;
    receive_all(socket, writable_bytes_of(welcome), &memory);
    if (welcome.magic != kMagic) throw ProtocolError("the other end is not a goldpipe host");
    if (welcome.version == 0) {
        welcome.refusal.back() = '\0';
        throw ProtocolError(std::string("the host refused: ") + welcome.refusal.data());
    }
    if (welcome.version < hello.oldest_version || welcome.version > hello.newest_version) {
        throw ProtocolError("the host chose protocol version " + std::to_string(welcome.version) +
                            ", which this guest does not speak");
    }
    return welcome;
}

void open_session(const Descriptor& socket, const Token& token, std::chrono::milliseconds timeout) {
    Descriptor unused;
    if (exchange(socket, {.features = kSessionFeature, .token = token}, timeout, unused).features !=
        kSessionFeature) {
        throw ProtocolError("it is one run's renderer, and not a `goldpipe host`");
    }
}

std::unique_ptr<Pipe> greet_host(const Descriptor& socket, const Hello& hello,
                                 std::chrono::milliseconds timeout) {
    Descriptor memory;
    const Welcome welcome = exchange(socket, hello, timeout, memory);
    if (((welcome.features & kRingFeature) != 0) != static_cast<bool>(memory)) {
        throw ProtocolError("the host's shared memory did not arrive");
    }
    return open_pipe(RingPipe::Side::kGuest, socket, memory);
}

Admission admit_guest(const Descriptor& socket, const Token& token) {
    const Hello hello = receive_hello(socket);
    Welcome welcome = welcome_or_refuse(socket, hello, token);
    if (is_unix_socket(socket)) welcome.features = hello.features & kRingFeature;
    Descriptor memory;
    if ((welcome.features & kRingFeature) != 0) {
        memory = create_shared_memory("goldpipe-ring", kRingMemorySize);
    }
    send_all(socket, bytes_of(welcome), memory);
    return {hello.process, open_pipe(RingPipe::Side::kHost, socket, memory)};
}

void admit_launcher(const Descriptor& socket, const Token& token, const std::string& objection) {
    Welcome welcome = welcome_or_refuse(socket, receive_hello(socket), token, objection);
    welcome.features = kSessionFeature;
    send_all(socket, bytes_of(welcome));
}

void refuse_guest(const Descriptor& socket, std::string_view reason) {
    receive_hello(socket);  // Closing a socket with unread bytes could discard the answer.
    send_refusal(socket, reason);
}

}  // namespace goldpipe::wire
