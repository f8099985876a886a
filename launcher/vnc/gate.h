// Admits VNC viewers, and carries their bytes to and from neatvnc's private socket.
//
// neatvnc's own password is not used: its version 0.5 lets in a viewer that answers the offer of
// VeNCrypt by choosing no security at all.
#pragma once

#include "launcher/options/service_options.h"
#include "launcher/tls/tunnel.h"

namespace goldpipe::launcher {

class VncGate {
public:
    /// With a `password`, viewers must give it inside TLS. Throws Failure for a bad certificate.
    VncGate(Address server, std::string password, const AccessOptions& access);

    /// From any thread, until either side leaves. Throws if the viewer is refused.
    void serve(Descriptor viewer) const;

private:
    void serve_in_the_clear(const Descriptor& viewer, int version) const;
    void serve_in_tls(Descriptor viewer, int version) const;
    /// It is then waiting for the viewer's ClientInit.
    [[nodiscard]] Descriptor enter_server() const;

    const Address server_;
    const std::string password_;
    TlsContext tls_;
};

}  // namespace goldpipe::launcher
