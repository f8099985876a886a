// Finds out that a renderer hangs, without ever waiting for it.
#pragma once

#include "host_decoder/public/renderer_process.h"
#include "launcher/process/signals.h"

namespace goldpipe::launcher {

class Watchdog {
public:
    /// With no `seconds` of patience it does nothing.
    Watchdog(const Descriptor& control, unsigned seconds);

    /// Kills the renderer, and logs that, if it has stopped answering or is stuck in one command.
    /// A stream that has waited for the guest that long is logged. Returns when it is next due.
    Clock::time_point check(pid_t renderer);

private:
    bool finds_hang();
    void report_wait(host::Awaited awaited) const;

    const std::chrono::seconds patience_;
    Descriptor observer_;
    Clock::time_point due_ = kNever;
    /// Counted and not timed, so that a machine which was paused as a whole is not blamed.
    int missed_checks_ = 0;
    bool has_asked_ = false;
    bool has_reported_wait_ = false;
};

}  // namespace goldpipe::launcher
