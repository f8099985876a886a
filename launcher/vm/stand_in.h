// The process that stands in for a VM's program on the host. It starts QEMU, carries the program's
// input, output and signals, and ends as the program did.
#pragma once

#include "launcher/process/exit_status.h"
#include "launcher/vm/console.h"
#include "launcher/vm_protocol/job.h"

namespace goldpipe::launcher::vm {

/// QEMU has ended before its guest said a word.
struct NoBoot : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// `pipe` is the renderer's socket. Throws if the guest never boots, or stops before its program
/// has ended. QEMU has gone by then, and `console` has its last words.
///
/// Unless it throws NoBoot, threads may be left blocked on the standard streams, so it is called in
/// a worker (see fork_worker), which then ends.
ExitStatus stand_in_for(const Job& job, const std::vector<std::string>& qemu,
                        const Descriptor& pipe, std::chrono::seconds time_to_boot,
                        Console& console);

}  // namespace goldpipe::launcher::vm
