#include "launcher/access/entrance.h"

#include <sys/stat.h>

#include <filesystem>

#include "launcher/options/values.h"

namespace goldpipe::launcher {
namespace {

struct Names {
    const char* option;
    const char* announcement;
};
/// By purpose.
constexpr std::array<Names, 6> kNames{{{"--listen", "Listening"},
                                       {"--vhost-user", "vhost-user"},
                                       {"--virtio-serial", "virtio-serial"},
                                       {"--control", "Control"},
                                       {"--metrics", "Metrics"},
                                       {"--vnc", "VNC"}}};

bool is_abandoned(const Address& address) {
    try {
        if (std::filesystem::is_socket(address.location))
            connect_to(address, std::chrono::seconds(1));
        return false;
    } catch (const std::system_error& error) {
        return error.code() == std::errc::connection_refused;
    }
}

Listener listen_on_file(const Address& address, unsigned mode) {
    if (is_abandoned(address)) ::unlink(address.location.c_str());
    const mode_t mask = ::umask(~mode & 0777);
    Listener listener = listen_on(address);
    ::umask(mask);
    return listener;
}

}  // namespace

Entrance::Entrance(Purpose its_purpose, const Address& wanted, const AccessOptions& access,
                   bool has_token)
    : purpose(its_purpose) {
    const bool is_tcp = wanted.transport == Transport::kTcp;
    const std::string option =
        kNames[static_cast<std::size_t>(purpose)].option + (' ' + to_string(wanted));
    if (is_tcp && (purpose == Purpose::kVhostUser || purpose == Purpose::kVirtioSerial))
        throw_usage(option + ": a VMM cannot give a token, so it needs unix:PATH");
    const bool is_vnc = purpose == Purpose::kVnc;
    if (is_vnc && !has_token && is_tcp && !is_loopback(wanted)) {
        throw_usage(option + " is not on loopback, so it needs a password in " +
                    kVncPasswordVariable + ", --tls-cert and --tls-key");
    }
    if (is_vnc && has_token && !access.tls_certificate) {
        throw_usage(std::string("the password in ") + kVncPasswordVariable +
                    " goes only over TLS, so it needs --tls-cert and --tls-key");
    }
    if (!is_vnc && is_tcp && !has_token)
        throw_usage(option + " needs a token in " + kTokenVariable);
    if (is_tcp && !access.tls_certificate && !is_loopback(wanted))
        throw_usage(option + " is not on loopback, so it needs --tls-cert and --tls-key");

    Listener outer = is_tcp ? listen_on(wanted) : listen_on_file(wanted, access.socket_mode);
    address_ = outer.address;
    listener = std::move(outer.socket);
    if (!is_tcp || is_vnc || !access.tls_certificate) return;

    Listener inner = listen_on({Transport::kUnix, folder_.emplace().path() / "relay"});
    relay = start_server_relay(listener, inner.address,
                               {*access.tls_certificate, access.tls_key.value()},
                               purpose == Purpose::kControl);
    listener = std::move(inner.socket);
}

Entrance::~Entrance() {
    if (address_.transport != Transport::kTcp) ::unlink(address_.location.c_str());
}

std::string Entrance::announcement() const {
    return kNames[static_cast<std::size_t>(purpose)].announcement + (" on " + to_string(address_));
}

}  // namespace goldpipe::launcher
