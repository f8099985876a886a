#include "launcher/process/front.h"

#include <sys/prctl.h>

#include "launcher/process/children.h"
#include "transport/system/descriptor.h"

namespace goldpipe::launcher {
namespace {

/// The value that the front attaches to a signal which a terminal sent to its whole group.
constexpr int kFromTerminal = 0x747479;

ExitStatus relay_signals_to(pid_t supervisor) {
    for (;;) {
        const siginfo_t signal = wait_for_signal();
        if (signal.si_signo == SIGCHLD) {
            if (const auto status = reap(supervisor)) return *status;
        } else if (signal.si_pid != supervisor) {
            const sigval origin{.sival_int = is_from_terminal(signal) ? kFromTerminal : 0};
            ::sigqueue(supervisor, signal.si_signo, origin);
        }
    }
}

}  // namespace

Front::Front()
    : inherited_signals_(InheritedSignals::take_over()), pid_(::getpid()), group_(::getpgrp()) {}

ExitStatus Front::run_behind(const std::function<ExitStatus(const Front&)>& supervisor) {
    const Front front;
    const pid_t child = ::fork();
    if (child < 0) throw_errno("fork");
    if (child > 0) return relay_signals_to(child);

    ::prctl(PR_SET_PDEATHSIG, SIGCHLD);
    report_failure_of([&] { return supervisor(front); }).end_this_process();
}

bool Front::is_alive() const {
    return ::getppid() == pid_;
}

void Front::set_stopped(bool stopped) const {
    if (is_alive()) ::kill(pid_, stopped ? SIGSTOP : SIGCONT);
}

void Front::deliver(const siginfo_t& signal, pid_t program) const {
    // The supervisor's own signals: news of its children, and SIGPIPE from writing to the log.
    if (signal.si_signo == SIGCHLD || signal.si_pid == ::getpid()) return;

    const bool sent_to_group = signal.si_code == SI_QUEUE
                                   ? signal.si_value.sival_int == kFromTerminal
                                   : is_from_terminal(signal);
    if (!sent_to_group || ::getpgid(program) != group_) ::kill(program, signal.si_signo);
}

}  // namespace goldpipe::launcher
