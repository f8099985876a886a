// Decides what a VM's program is given of the host: folders, variables and a user.
#pragma once

#include "launcher/vm_protocol/job.h"

namespace goldpipe::launcher::vm {

/// Throws Failure if the program cannot be found, or would need too much of the host.
Job plan_job(const std::vector<std::string>& command, bool drives_kms);

}  // namespace goldpipe::launcher::vm
