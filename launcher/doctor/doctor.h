// `goldpipe doctor`: what the host has, what the guest would choose, and whether each mode draws.
#pragma once

#include "launcher/options/doctor_options.h"
#include "launcher/process/exit_status.h"

namespace goldpipe::launcher {

/// It fails if the mode that the options come to does not draw, or a thorough one finds a
/// difference.
ExitStatus run_doctor(const DoctorOptions& options);

}  // namespace goldpipe::launcher
