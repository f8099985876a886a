// The files that a run leaves: --stats and --screenshot.
#pragma once

#include "launcher/session/renderer.h"

namespace goldpipe::launcher {

/// Tries each, and logs those that fail. A file with nothing to go in it is left as it was.
ExitStatus save_results(const SessionOptions& options,
                        const std::optional<Renderer::Results>& results, GpuMode mode,
                        Transport transport);

}  // namespace goldpipe::launcher
