// `goldpipe ctl`: the control service from the command line.
#pragma once

#include "launcher/options/service_options.h"
#include "launcher/process/exit_status.h"

namespace goldpipe::launcher {

/// The status is 1 if the host refuses the call, or cannot be reached.
ExitStatus run_ctl(const CtlOptions& options);

}  // namespace goldpipe::launcher
