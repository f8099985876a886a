// The launcher has no signal handlers. It blocks every signal and takes them one at a time.
#pragma once

#include <chrono>
#include <csignal>

#include "transport/system/descriptor.h"

namespace goldpipe::launcher {

using Clock = std::chrono::steady_clock;

/// The signal settings that this process was started with.
class InheritedSignals {
public:
    /// Blocks every signal for good, and makes sure that children can be waited for.
    static InheritedSignals take_over();

    /// For a child, between fork and exec.
    void restore() const;

private:
    InheritedSignals() = default;

    sigset_t mask_{};
    sighandler_t on_child_ = SIG_DFL;
};

inline constexpr Clock::time_point kNever = Clock::time_point::max();

/// Its number is zero if `deadline` came first.
siginfo_t wait_for_signal(Clock::time_point deadline = kNever);

/// From now on news on the socket raises SIGIO, for a process that waits for nothing else.
void raise_sigio_on_news(const Descriptor& socket);

/// For a process that waits for other things too: it is readable while a signal is pending.
Descriptor open_signal_queue();

/// Sleeps until a child may have changed state. False once `deadline` has passed.
bool wait_for_child_signal(Clock::time_point deadline);

/// Whether a terminal sent this signal to the whole of this process's group.
bool is_from_terminal(const siginfo_t& signal);

}  // namespace goldpipe::launcher
