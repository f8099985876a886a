#include "transport/pipe/address.h"

#include <charconv>
#include <stdexcept>

namespace goldpipe {
namespace {

constexpr const char* kForms =
    "an address is shm:PATH, unix:PATH, tcp:HOST:PORT or virtio-gpu:PATH";

Address parse_tcp(std::string_view text) {
    const std::size_t colon = text.rfind(':');
    if (colon == std::string_view::npos || colon == 0) throw std::invalid_argument(kForms);

    Address address{Transport::kTcp, std::string(text.substr(0, colon))};
    const char* const end = text.data() + text.size();
    const auto parsed = std::from_chars(text.data() + colon + 1, end, address.port);
    if (parsed.ec != std::errc() || parsed.ptr != end) {
        throw std::invalid_argument("the port is not a number from 0 to 65535");
    }
    return address;
}

}  // namespace

std::string_view to_string(Transport transport) {
    switch (transport) {
    case Transport::kSharedMemory: return "shm";
    case Transport::kUnix: return "unix";
    case Transport::kTcp: return "tcp";
    case Transport::kVirtioGpu: return "virtio-gpu";
    case Transport::kVirtioSerial: return "virtio-serial";
    }
    return {};
}

Address Address::parse(std::string_view text) {
    for (const Transport transport :
         {Transport::kSharedMemory, Transport::kUnix, Transport::kTcp, Transport::kVirtioGpu}) {
        const std::string scheme = std::string(to_string(transport)) + ':';
        if (!text.starts_with(scheme) || text == scheme) continue;
        const std::string_view rest = text.substr(scheme.size());
        return transport == Transport::kTcp ? parse_tcp(rest)
                                            : Address{transport, std::string(rest)};
    }
    throw std::invalid_argument(kForms);
}

std::string to_string(const Address& address) {
    std::string text = std::string(to_string(address.transport)) + ':' + address.location;
    if (address.transport == Transport::kTcp) text += ':' + std::to_string(address.port);
    return text;
}

}  // namespace goldpipe
