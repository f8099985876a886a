// The first exchange on every connection. Its layout never changes, whatever the version.
#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <memory>
#include <string_view>

#include "transport/pipe/address.h"
#include "transport/pipe/pipe.h"
#include "transport/system/descriptor.h"

namespace goldpipe::wire {

inline constexpr std::array<char, 8> kMagic{'g', 'o', 'l', 'd', 'p', 'i', 'p', 'e'};
inline constexpr std::uint32_t kOldestVersion = 1;
inline constexpr std::uint32_t kNewestVersion = 1;
inline constexpr std::chrono::seconds kHandshakeTimeout{10};

/// A feature: the stream moves to shared memory, which comes attached to the Welcome.
inline constexpr std::uint64_t kRingFeature = 1;

/// A feature: the connection is a launcher's, which asks a host service for a renderer. It goes on
/// as that renderer's control socket.
inline constexpr std::uint64_t kSessionFeature = 2;
/// A feature: the GPU device takes further rings in this stream's context.
inline constexpr std::uint64_t kAddedRingsFeature = 4;

/// Chosen at random by a guest process. Streams that present the same key share EGL objects.
using ProcessKey = std::array<std::uint8_t, 16>;
using Token = std::array<char, 64>;

struct Hello {
    std::array<char, 8> magic = kMagic;
    std::uint32_t oldest_version = kOldestVersion;
    std::uint32_t newest_version = kNewestVersion;
    std::uint64_t features = 0;  ///< Those that the guest would like.
    ProcessKey process{};
    Token token{};
};
static_assert(sizeof(Hello) == 104);

struct Welcome {
    std::array<char, 8> magic = kMagic;
    std::uint32_t version = 0;       ///< The newest that both speak, or 0 for a refusal.
    std::uint32_t opcode_count = 0;  ///< The host knows the opcodes below this.
    std::uint64_t features = 0;      ///< Those granted.
    std::array<char, 232> refusal{};
};
static_assert(sizeof(Welcome) == 256);

/// Pads with zeros. Throws std::invalid_argument if `text` is too long.
Token make_token(std::string_view text);

/// Takes the same time wherever the first difference is.
bool same_token(const Token& one, const Token& other);

/// The guest's half. The host's answer goes to `kept`. Throws, with the host's reason if it gave
/// one.
std::unique_ptr<Pipe> greet_host(const Descriptor& socket, const Hello& hello,
                                 std::chrono::milliseconds timeout = kHandshakeTimeout,
                                 Welcome* kept = nullptr);
/// The same inside a pipe that a device has already set up.
Welcome greet_host(Pipe& pipe, const Hello& hello);

/// A launcher's half, which throws likewise.
void open_session(const Descriptor& socket, const Token& token, std::chrono::milliseconds timeout);

struct Admission {
    ProcessKey process;
    std::unique_ptr<Pipe> pipe;
};

/// The host's half. `token` is what the guest must present; an empty one admits anybody on a Unix
/// socket, and nobody over TCP. A refused guest is told why, and ProtocolError says the same.
Admission admit_guest(const Descriptor& socket, const Token& token,
                      std::chrono::milliseconds timeout = kHandshakeTimeout);

/// The same inside a device's pipe, which needs no token.
ProcessKey admit_guest(Pipe& pipe, std::chrono::milliseconds timeout);

/// The same for a launcher.
void admit_launcher(const Descriptor& socket, const Token& token);

/// These turn a guest away without waiting to hear what it asks for.
void refuse_guest(const Descriptor& socket, std::string_view reason);
void refuse_guest(Pipe& pipe, std::string_view reason);

}  // namespace goldpipe::wire
