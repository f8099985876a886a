#include "launcher/service/entrance.h"

#include <sys/stat.h>

#include <filesystem>

#include "launcher/option_values.h"

namespace goldpipe::launcher {
namespace {

bool is_abandoned(const Address& address) {
    try {
        if (std::filesystem::is_socket(address.location))
            connect_to(address, std::chrono::seconds(1));
        return false;
    } catch (const std::system_error& error) {
        return error.code() == std::errc::connection_refused;
    }
}

Listener listen_privately(const Address& address, bool has_token) {
    if (address.transport == Transport::kTcp) {
        const std::string option = "--listen " + to_string(address);
        if (!has_token) throw_usage(option + " needs a token in " + kTokenVariable);
        if (!is_loopback(address))
            throw_usage(option + " is not on loopback, and the pipe is not encrypted");
        return listen_on(address);
    }
    if (is_abandoned(address)) ::unlink(address.location.c_str());
    const mode_t mask = ::umask(S_IXUSR | S_IRWXG | S_IRWXO);
    Listener listener = listen_on(address);
    ::umask(mask);
    return listener;
}

}  // namespace

Entrance::Entrance(const Address& address, bool has_token)
    : listener(listen_privately(address, has_token)) {}

Entrance::~Entrance() {
    if (listener.address.transport != Transport::kTcp) ::unlink(listener.address.location.c_str());
}

}  // namespace goldpipe::launcher
