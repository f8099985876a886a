#include "transport/wire/handshake.h"

#include <sys/socket.h>

#include <algorithm>
#include <cstring>

#include "transport/api/opcodes.h"
#include "transport/pipe/ring_pipe.h"
#include "transport/pipe/socket.h"
#include "transport/pipe/socket_pipe.h"

namespace goldpipe::wire {
namespace {

using std::chrono::milliseconds;

std::string versions(std::uint32_t oldest, std::uint32_t newest) {
    return std::to_string(oldest) + (oldest == newest ? "" : " to " + std::to_string(newest));
}

void require_guest(const Hello& hello) {
    if (hello.magic != kMagic) throw ProtocolError("the other end is not a goldpipe guest");
}

/// The time is for all of it, however slowly it trickles in.
Hello receive_hello(const Descriptor& socket, milliseconds timeout) {
    const auto deadline = std::chrono::steady_clock::now() + timeout;
    const auto time_left = [&] {
        const auto left =
            std::chrono::floor<milliseconds>(deadline - std::chrono::steady_clock::now());
        if (left.count() > 0) return left;
        throw ProtocolError("it did not say who it is within the limit of " +
                            std::to_string(timeout.count()) + " ms (--handshake-timeout)");
    };
    Hello hello;
    for (std::span<std::byte> rest = writable_bytes_of(hello); !rest.empty();
         require_guest(hello)) {
        set_timeout(socket, time_left() + milliseconds(10));
        try {
            rest = rest.subspan(receive_some(socket, rest));
        } catch (const PipeClosed&) {
            time_left();
            throw;
        }
    }
    return hello;
}

Welcome refusal(std::string_view reason) {
    Welcome welcome;
    reason.copy(welcome.refusal.data(), welcome.refusal.size() - 1);
    return welcome;
}

/// A refusal if the host has an `objection` of its own, or if the two have no version in common.
Welcome answer_to(const Hello& hello, const std::string& objection) {
    if (!objection.empty()) return refusal(objection);
    const std::uint32_t version = std::min(hello.newest_version, kNewestVersion);
    if (version < std::max(hello.oldest_version, kOldestVersion)) {
        return refusal("the guest speaks protocol version " +
                       versions(hello.oldest_version, hello.newest_version) +
                       ", the host version " + versions(kOldestVersion, kNewestVersion));
    }
    return {.version = version, .opcode_count = kOpcodeCount};
}

Welcome welcome_or_refuse(const Descriptor& socket, const Hello& hello, const Token& token) {
    const bool is_known =
        token == Token{} ? is_unix_socket(socket) : same_token(hello.token, token);
    const Welcome welcome = answer_to(hello, is_known ? "" : "the token is missing or wrong");
    if (welcome.version != 0) return welcome;
    send_all(socket, bytes_of(welcome));
    throw ProtocolError(welcome.refusal.data());
}

void require_welcome(Welcome welcome, const Hello& hello) {
    if (welcome.magic != kMagic) throw ProtocolError("the other end is not a goldpipe host");
    if (welcome.version == 0) {
        welcome.refusal.back() = '\0';
        throw ProtocolError(std::string("the host refused: ") + welcome.refusal.data());
    }
    if (welcome.version < hello.oldest_version || welcome.version > hello.newest_version) {
        throw ProtocolError("the host chose protocol version " + std::to_string(welcome.version) +
                            ", which this guest does not speak");
    }
}

Welcome exchange(const Descriptor& socket, const Hello& hello, milliseconds timeout,
                 Descriptor& memory) {
    const auto deadline = std::chrono::steady_clock::now() + timeout;
    try {
        send_all(socket, bytes_of(hello));
    } catch (const PipeClosed&) {
        // The host may have refused already, and said why.
    }
    Welcome welcome;
    for (std::span<std::byte> rest = writable_bytes_of(welcome); !rest.empty();) {
        await_input(socket, deadline);
        rest = rest.subspan(receive_some(socket, rest, &memory));
    }
    require_welcome(welcome, hello);
    return welcome;
}

std::unique_ptr<Pipe> open_pipe(RingPipe::Side side, const Descriptor& socket,
                                const Descriptor& memory) {
    if (memory) return std::make_unique<RingPipe>(side, memory, socket);
    return std::make_unique<SocketPipe>(socket);
}

void put(Pipe& pipe, const auto& message) {
    std::memcpy(pipe.writable(sizeof(message)).data(), &message, sizeof(message));
    pipe.commit(sizeof(message), false);
}

template <typename Message>
Message take(Pipe& pipe) {
    Message message;
    std::memcpy(&message, pipe.readable(sizeof(message)).data(), sizeof(message));
    pipe.consume(sizeof(message));
    return message;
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

void open_session(const Descriptor& socket, const Token& token, milliseconds timeout) {
    Descriptor unused;
    set_timeout(socket, timeout);
    if (exchange(socket, {.features = kSessionFeature, .token = token}, timeout, unused).features !=
        kSessionFeature) {
        throw ProtocolError("it is one run's renderer, and not a `goldpipe host`");
    }
}

std::unique_ptr<Pipe> greet_host(const Descriptor& socket, const Hello& hello, milliseconds timeout,
                                 Welcome* kept) {
    Descriptor memory;
    const Welcome welcome = exchange(socket, hello, timeout, memory);
    if (kept != nullptr) *kept = welcome;
    if (((welcome.features & kRingFeature) != 0) != static_cast<bool>(memory)) {
        throw ProtocolError(
            "the host's shared memory did not arrive: this process may be out of descriptors");
    }
    return open_pipe(RingPipe::Side::kGuest, socket, memory);
}

Welcome greet_host(Pipe& pipe, const Hello& hello) {
    put(pipe, hello);
    const auto welcome = take<Welcome>(pipe);
    require_welcome(welcome, hello);
    return welcome;
}

Admission admit_guest(const Descriptor& socket, const Token& token, milliseconds timeout) {
    const Hello hello = receive_hello(socket, timeout);
    Welcome welcome = welcome_or_refuse(socket, hello, token);
    if (is_unix_socket(socket)) welcome.features = hello.features & kRingFeature;

    Descriptor memory;
    try {
        if ((welcome.features & kRingFeature) != 0)
            memory = create_shared_memory("goldpipe-ring", kRingMemorySize);
    } catch (const std::system_error& error) {
        refuse_guest(socket, error.what());
        throw;
    }
    send_all(socket, bytes_of(welcome), memory);
    set_timeout(socket, {});
    return {hello.process, open_pipe(RingPipe::Side::kHost, socket, memory)};
}

ProcessKey admit_guest(Pipe& pipe, milliseconds timeout) {
    set_timeout(pipe.lifeline(), timeout);
    const auto hello = take<Hello>(pipe);
    require_guest(hello);
    Welcome welcome = answer_to(hello, {});
    welcome.features = hello.features & kAddedRingsFeature;
    put(pipe, welcome);
    if (welcome.version == 0) throw ProtocolError(welcome.refusal.data());
    set_timeout(pipe.lifeline(), {});
    return hello.process;
}

void admit_launcher(const Descriptor& socket, const Token& token) {
    Welcome welcome = welcome_or_refuse(socket, receive_hello(socket, kHandshakeTimeout), token);
    welcome.features = kSessionFeature;
    send_all(socket, bytes_of(welcome));
}

void refuse_guest(const Descriptor& socket, std::string_view reason) {
    Hello unread;  // Closing a TCP socket with bytes in it could discard the answer.
    ::recv(socket.get(), &unread, sizeof(unread), MSG_DONTWAIT);
    send_if_room(socket.get(), bytes_of(refusal(reason)), {});
}

void refuse_guest(Pipe& pipe, std::string_view reason) {
    // The guest can make its ring look full, and this must not wait for it.
    set_timeout(pipe.lifeline(), milliseconds(1));
    put(pipe, refusal(reason));
}

}  // namespace goldpipe::wire
