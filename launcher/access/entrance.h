// One of the sockets that a host service or a run listens on, and the rules for who may reach it.
#pragma once

#include "launcher/options/service_options.h"
#include "launcher/process/private_folder.h"
#include "launcher/tls/relay.h"

namespace goldpipe::launcher {

class Entrance {
public:
    enum class Purpose { kGuests, kVhostUser, kVirtioSerial, kControl, kMetrics, kVnc };

    /// A Unix socket replaces one that a dead host has left. TCP needs a token, and off loopback
    /// TLS too. VNC has a password for a token, needs it only off loopback, and brings its own TLS.
    /// Throws, with the cause. Only while the process has one thread.
    Entrance(Purpose its_purpose, const Address& wanted, const AccessOptions& access,
             bool has_token);
    Entrance(const Entrance&) = delete;
    Entrance& operator=(const Entrance&) = delete;
    ~Entrance();

    /// One line for standard output.
    [[nodiscard]] std::string announcement() const;

    const Purpose purpose;
    Descriptor listener;  ///< With TLS, the one behind the relay.
    std::unique_ptr<WorkerChild> relay;

private:
    Address address_;
    std::optional<PrivateFolder> folder_;
};

}  // namespace goldpipe::launcher
