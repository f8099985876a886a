#include "launcher/process/signals.h"

#include "transport/system/descriptor.h"

namespace goldpipe::launcher {
namespace {

sigset_t all_signals() {
    sigset_t signals;
    ::sigfillset(&signals);
    return signals;
}

}  // namespace

InheritedSignals InheritedSignals::take_over() {
    InheritedSignals inherited;
    const sigset_t all = all_signals();
    ::sigprocmask(SIG_SETMASK, &all, &inherited.mask_);
    // While SIGCHLD is ignored, the kernel throws exit statuses away.
    inherited.on_child_ = std::signal(SIGCHLD, SIG_DFL);
    return inherited;
}

void InheritedSignals::restore() const {
    std::signal(SIGCHLD, on_child_);
    ::sigprocmask(SIG_SETMASK, &mask_, nullptr);
}

siginfo_t wait_for_signal() {
    const sigset_t all = all_signals();
    siginfo_t signal{};
    while (::sigwaitinfo(&all, &signal) < 0) {
        if (errno != EINTR) throw_errno("sigwaitinfo");
    }
    return signal;
}

bool wait_for_child_signal(Clock::time_point deadline) {
    const std::chrono::nanoseconds left = deadline - Clock::now();
    if (left.count() <= 0) return false;

    const timespec timeout{left.count() / std::nano::den, left.count() % std::nano::den};
    sigset_t only;
    ::sigemptyset(&only);
    ::sigaddset(&only, SIGCHLD);
    ::sigtimedwait(&only, nullptr, &timeout);
    return true;
}

bool is_from_terminal(const siginfo_t& signal) {
    if (signal.si_code != SI_KERNEL) return false;
    switch (signal.si_signo) {
    case SIGINT:
    case SIGQUIT:
    case SIGTSTP:
    case SIGTTIN:
    case SIGTTOU:
    case SIGWINCH: return true;
    case SIGHUP:
    case SIGCONT: return ::getsid(0) != ::getpid();  // A hang-up goes to the session leader alone.
    default: return false;
    }
}

}  // namespace goldpipe::launcher
