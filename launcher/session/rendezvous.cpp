#include "launcher/session/rendezvous.h"

#include <cstdlib>

#include "transport/system/random.h"

namespace goldpipe::launcher {
namespace {

std::string random_token() {
    constexpr std::string_view kDigits = "0123456789abcdef";
    std::string token;
    for (const std::uint8_t byte : random_bytes<32>()) token += kDigits[byte % kDigits.size()];
    return token;
}

}  // namespace

PrivateFolder::PrivateFolder(const std::filesystem::path& parent) {
    std::string name = parent / "goldpipe-XXXXXX";
    if (::mkdtemp(name.data()) == nullptr) {
        throw_errno("cannot make a folder for the socket in " + parent.string());
    }
    path_ = name;
}

PrivateFolder::~PrivateFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

Rendezvous::Rendezvous(Transport transport) {
    if (transport == Transport::kTcp) {
        listener_ = listen_on({transport, "127.0.0.1", 0});
        token_ = random_token();
        return;
    }
    for (const char* const variable : {"XDG_RUNTIME_DIR", "TMPDIR"}) {
        const char* const parent = std::getenv(variable);
        // A relative path would stop working when the guest changes directory.
        if (parent == nullptr || parent[0] != '/') continue;
        try {
            listen_under(parent, transport);
            return;
        } catch (const std::exception&) {
            continue;  // Missing, read-only, or too long for a socket's name.
        }
    }
    listen_under("/tmp", transport);
}

void Rendezvous::listen_under(const std::filesystem::path& parent, Transport transport) {
    listener_ = listen_on({transport, folder_.emplace(parent).path() / "pipe"});
}

}  // namespace goldpipe::launcher
