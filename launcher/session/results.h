// The files that a run leaves: --stats and --screenshot.
#pragma once

#include "launcher/session/renderer.h"
#include "launcher/trace/call_costs.h"

namespace goldpipe::launcher {

/// How the guest drew.
struct Arrangement {
    GpuMode mode;
    Transport transport;
};

/// Tries each, and logs those that fail. A file with nothing to go in it is left as it was.
ExitStatus save_results(const SessionOptions& options,
                        const std::optional<Renderer::Results>& results,
                        const Arrangement& arrangement, const CallCosts& costs);

}  // namespace goldpipe::launcher
