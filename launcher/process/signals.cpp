#include "launcher/process/signals.h"

#include <fcntl.h>
#include <sys/signalfd.h>

#include <algorithm>

#include "transport/system/descriptor.h"

namespace goldpipe::launcher {
namespace {

sigset_t all_signals() {
    sigset_t signals;
    ::sigfillset(&signals);
    return signals;
}

timespec time_until(Clock::time_point deadline) {
    const std::chrono::nanoseconds left = std::max(deadline - Clock::now(), Clock::duration());
    return {static_cast<time_t>(left.count() / std::nano::den),
            static_cast<long>(left.count() % std::nano::den)};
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

siginfo_t wait_for_signal(Clock::time_point deadline) {
    const sigset_t all = all_signals();
    while (true) {
        siginfo_t signal{};
        const timespec timeout = time_until(deadline);
        if (::sigtimedwait(&all, &signal, deadline == kNever ? nullptr : &timeout) > 0 ||
            errno == EAGAIN)
            return signal;
        if (errno != EINTR) throw_errno("sigtimedwait");
    }
}

void raise_sigio_on_news(const Descriptor& socket) {
    ::fcntl(socket.get(), F_SETOWN, ::getpid());
    ::fcntl(socket.get(), F_SETFL, ::fcntl(socket.get(), F_GETFL) | O_ASYNC);
}

Descriptor open_signal_queue() {
    const sigset_t all = all_signals();
    Descriptor queue(::signalfd(-1, &all, SFD_CLOEXEC));
    if (!queue) throw_errno("signalfd");
    return queue;
}

bool wait_for_child_signal(Clock::time_point deadline) {
    if (deadline <= Clock::now()) return false;
    const timespec timeout = time_until(deadline);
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
