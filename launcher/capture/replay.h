// `goldpipe replay`: feeds a capture to a renderer of its own.
#pragma once

#include "launcher/options/replay_options.h"
#include "launcher/process/exit_status.h"

namespace goldpipe::launcher {

/// The status is 1 for a file that is cut, damaged or foreign, or that the renderer dies of.
ExitStatus run_replay(const ReplayOptions& options);

}  // namespace goldpipe::launcher
