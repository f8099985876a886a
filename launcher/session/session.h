// One run: a renderer, a composer, a program as their guest, and nothing left of any afterwards.
#pragma once

#include "launcher/process/front.h"
#include "launcher/session/options.h"

namespace goldpipe::launcher {

/// The supervisor's work. Returns the status that goldpipe should end with.
ExitStatus run_session(const SessionOptions& options, const Front& front);

}  // namespace goldpipe::launcher
