// Threads for code that runs inside other people's programs.
#pragma once

#include <csignal>
#include <memory>
#include <thread>

namespace goldpipe {

/// The thread never takes the program's signals, since it inherits a mask that blocks them all.
template <typename Work>
std::thread start_quiet_thread(Work work) {
    sigset_t all;
    sigset_t before;
    ::sigfillset(&all);
    ::pthread_sigmask(SIG_SETMASK, &all, &before);
    const auto restore = [](const sigset_t* mask) {
        ::pthread_sigmask(SIG_SETMASK, mask, nullptr);
    };
    const std::unique_ptr<sigset_t, decltype(restore)> restorer(&before);
    return std::thread(std::move(work));
}

}  // namespace goldpipe
