// The launcher is two processes. The front is the one that the user started: it stands in for the
// program, and only passes signals on. Its child, the supervisor, does the work.
//
// So the supervisor is still there to clean up after a SIGKILL to the front, and it has no
// children but its own, whereas the front may have inherited some through exec, like the tee in
// `goldpipe run -- PROGRAM > >(tee log)`.
#pragma once

#include <functional>

#include "launcher/process/exit_status.h"
#include "launcher/process/signals.h"

namespace goldpipe::launcher {

/// The front, as the supervisor sees it.
class Front {
public:
    /// Runs `supervisor` in a new process, passes signals on to it, and returns how it ended.
    static ExitStatus run_behind(const std::function<ExitStatus(const Front&)>& supervisor);

    const InheritedSignals& inherited_signals() const { return inherited_signals_; }

    /// The supervisor gets a SIGCHLD when this turns false.
    bool is_alive() const;

    /// Stops or continues the front along with the program, which is how a shell learns of it.
    void set_stopped(bool stopped) const;

    /// Gives `program` a signal that the supervisor took, if it is meant for it and has not
    /// reached it already.
    void deliver(const siginfo_t& signal, pid_t program) const;

private:
    Front();

    InheritedSignals inherited_signals_;
    pid_t pid_;
    pid_t group_;
};

}  // namespace goldpipe::launcher
