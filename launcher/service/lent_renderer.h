// The renderer that a host service runs for one guest. It talks to the guest's launcher itself, so
// the service only hands it connections, and never waits for it.
#pragma once

#include "launcher/renderer/child.h"

namespace goldpipe::launcher {

class LentRenderer {
public:
    /// `launcher` has been admitted, and has sent these settings.
    LentRenderer(Descriptor launcher, const host::Settings& settings,
                 const InheritedSignals& signals);

    /// False if the renderer is not taking connections.
    [[nodiscard]] bool adopt(const Descriptor& connection) const;

    const wire::Token token;
    const Descriptor launcher;
    RendererChild child;
};

}  // namespace goldpipe::launcher
