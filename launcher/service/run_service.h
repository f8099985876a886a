// `goldpipe run --control`: the control service, as a sidecar of that one run.
#pragma once

#include "launcher/process/exit_status.h"

namespace goldpipe::launcher {

/// Until the run is over.
ExitStatus serve_run();

}  // namespace goldpipe::launcher
