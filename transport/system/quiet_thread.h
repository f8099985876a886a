// Threads for code that runs inside other people's programs.
#pragma once

#include <csignal>
#include <memory>
#include <thread>

namespace goldpipe {

/// The thread never takes the program's signals, since it inherits a mask that blocks them. Those
/// that it causes itself stay open: blocked, they would kill the process. Chromium's sandbox, for
/// one, answers a thread's file calls from its handler of SIGSYS.
template <typename Work>
std::thread start_quiet_thread(Work work) {
    sigset_t all;
    sigset_t before;
    ::sigfillset(&all);
    for (const int own : {SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP}) ::sigdelset(&all, own);
    ::pthread_sigmask(SIG_SETMASK, &all, &before);
    const auto restore = [](const sigset_t* mask) {
        ::pthread_sigmask(SIG_SETMASK, mask, nullptr);
    };
    const std::unique_ptr<sigset_t, decltype(restore)> restorer(&before);
    return std::thread(std::move(work));
}

}  // namespace goldpipe
