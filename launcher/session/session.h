// One run: a renderer, a composer, a program as their guest, and nothing left of any afterwards.
#pragma once

#include "launcher/options/session_options.h"
#include "launcher/process/exit_status.h"

namespace goldpipe::launcher {

/// Returns the status that goldpipe should end with.
ExitStatus run_session(const SessionOptions& options);

}  // namespace goldpipe::launcher
