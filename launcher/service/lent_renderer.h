// The renderer that a host service runs for one guest. It talks to the guest's launcher or VMM
// itself, so the service only hands it sockets, and never waits for it.
#pragma once

#include "host_decoder/public/renderer_process.h"
#include "launcher/renderer/child.h"
#include "launcher/renderer/watchdog.h"

namespace goldpipe::launcher {

class LentRenderer {
public:
    struct Device {
        host::Request::Kind kind;
        Descriptor socket;
    };

    /// `its_owner` is a launcher that has been admitted, or else a VMM that wants that `device`.
    LentRenderer(Descriptor its_owner, const std::optional<Device>& device,
                 const host::Settings& settings, unsigned watchdog_seconds,
                 const InheritedSignals& signals);

    /// False if the renderer is not taking any more.
    [[nodiscard]] bool hand(host::Request::Kind kind, const Descriptor& socket) const;
    /// Once it has ended: why it could not start, if it had no launcher to tell.
    [[nodiscard]] std::string last_words() const;

    Descriptor owner;
    RendererChild child;
    Watchdog watchdog;
};

}  // namespace goldpipe::launcher
