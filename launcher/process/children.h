// Waiting for this process's children, and ending them. A child's id cannot be reused before it is
// reaped, so no signal from here can hit a stranger. SIGCHLD must be blocked.
#pragma once

#include <optional>
#include <set>

#include "launcher/process/exit_status.h"
#include "launcher/process/signals.h"

namespace goldpipe::launcher {

/// From now on a descendant whose parent dies becomes a child of this process.
void adopt_orphans();

/// How `child` ended, or nothing if it is still running at `deadline`.
std::optional<ExitStatus> reap(pid_t child, Clock::time_point deadline = {});

void kill_and_reap(pid_t child);

/// Ends every child but the `spared`, and the orphans that this makes: with SIGTERM, and with
/// SIGKILL once `grace` has passed.
void end_children_except(const std::set<pid_t>& spared, Clock::duration grace);

}  // namespace goldpipe::launcher
