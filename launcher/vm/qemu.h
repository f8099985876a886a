// QEMU's command line.
#pragma once

#include "launcher/options/session_options.h"
#include "launcher/vm/boot_files.h"
#include "launcher/vm_protocol/job.h"

namespace goldpipe::launcher::vm {

/// The descriptors that QEMU is to have. Its own messages go to the console's socket too.
enum QemuDescriptor { kConsoleFd = 3, kAgentFd, kPipeFd };

/// The one that was asked for, or else the one in goldpipe's own vm/ folder, or else the system's.
/// Throws, naming the package.
std::string find_qemu(const std::optional<std::string>& wanted);

/// The options that follow its name. The pipe is a GPU if the job has one, and else a serial port.
std::vector<std::string> qemu_options(const VmOptions& options, const BootFiles& files,
                                      const Job& job, GpuMode mode);

}  // namespace goldpipe::launcher::vm
