#include "launcher/process/exit_status.h"

#include <sys/prctl.h>

#include <csignal>
#include <cstdlib>
#include <cstring>

#include "transport/system/log.h"

namespace goldpipe::launcher {

std::string ExitStatus::describe() const {
    if (WIFEXITED(wait_status_)) {
        return "exited with status " + std::to_string(WEXITSTATUS(wait_status_));
    }
    const int signal = WTERMSIG(wait_status_);
    return "was killed by signal " + std::to_string(signal) + " (" + ::strsignal(signal) + ")";
}

void ExitStatus::end_this_process() const {
    if (WIFEXITED(wait_status_)) std::exit(WEXITSTATUS(wait_status_));

    // Unlike RLIMIT_CORE, this also holds when cores are piped to a crash reporter.
    ::prctl(PR_SET_DUMPABLE, 0);
    const int signal = WTERMSIG(wait_status_);
    std::signal(signal, SIG_DFL);
    std::raise(signal);
    sigset_t only;
    ::sigemptyset(&only);
    ::sigaddset(&only, signal);
    ::sigprocmask(SIG_UNBLOCK, &only, nullptr);
    std::_Exit(128 + signal);  // A container's first process cannot signal itself to death.
}

ExitStatus report_failure_of(const std::function<ExitStatus()>& work) {
    try {
        return work();
    } catch (const AlreadyReported& failure) {
        return failure.status;
    } catch (const std::exception& error) {
        log_line(error.what());
        const auto* const failure = dynamic_cast<const Failure*>(&error);
        return ExitStatus::from_code(failure != nullptr ? failure->code : kLauncherFailed);
    }
}

}  // namespace goldpipe::launcher
