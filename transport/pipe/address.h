// Where a renderer listens, and the environment that tells a guest about it.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace goldpipe {

inline constexpr const char* kAddressVariable = "GOLDPIPE_ADDRESS";
inline constexpr const char* kTokenVariable = "GOLDPIPE_TOKEN";
/// In software mode, the renderer that a launcher has started. Without it the guest starts its own.
inline constexpr const char* kSoftwareAddressVariable = "GOLDPIPE_SOFTWARE_ADDRESS";
/// A renderer sets this for itself, and the loader then stands aside.
inline constexpr const char* kInRendererVariable = "GOLDPIPE_IN_RENDERER";

enum class Transport {
    kSharedMemory,  ///< A ring, set up over a Unix socket.
    kUnix,
    kTcp,
    kVirtioGpu,
    kVirtioSerial,  ///< It has no address: a relay in the guest offers it as a Unix socket.
};

/// As --transport spells it.
std::string_view to_string(Transport transport);

/// Written as shm:PATH, unix:PATH, tcp:HOST:PORT or virtio-gpu:PATH.
struct Address {
    Transport transport = Transport::kSharedMemory;
    std::string location;  ///< The path of the socket or the render node, or the host.
    std::uint16_t port = 0;

    /// Throws std::invalid_argument, saying what is wrong.
    static Address parse(std::string_view text);

    bool operator==(const Address&) const = default;
};

std::string to_string(const Address& address);

}  // namespace goldpipe
