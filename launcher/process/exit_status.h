// How a process ended, and the statuses that goldpipe keeps for itself.
#pragma once

#include <sys/wait.h>

#include <functional>
#include <stdexcept>
#include <string>

namespace goldpipe::launcher {

inline constexpr int kUsageError = 2;
// These three mean what they mean to env(1) and timeout(1).
inline constexpr int kLauncherFailed = 125;
inline constexpr int kProgramNotRunnable = 126;
inline constexpr int kProgramNotFound = 127;

class ExitStatus {
public:
    explicit ExitStatus(int wait_status) : wait_status_(wait_status) {}
    static ExitStatus from_code(int code) { return ExitStatus(W_EXITCODE(code, 0)); }

    bool succeeded() const { return wait_status_ == 0; }
    int wait_status() const { return wait_status_; }

    /// "exited with status 1", or "was killed by signal 9 (Killed)".
    std::string describe() const;

    /// Exits with the same code, or dies of the same signal without dumping core.
    [[noreturn]] void end_this_process() const;

private:
    int wait_status_;
};

/// An error with an exit code of its own. Any other exception means kLauncherFailed.
struct Failure : std::runtime_error {
    Failure(int exit_code, const std::string& text) : std::runtime_error(text), code(exit_code) {}
    int code;
};

/// A child has failed, and has said why itself.
struct AlreadyReported : std::exception {
    explicit AlreadyReported(ExitStatus its_status) : status(its_status) {}
    ExitStatus status;
};

/// Runs `work`, and turns an exception into one line in the log and a status.
ExitStatus report_failure_of(const std::function<ExitStatus()>& work);

}  // namespace goldpipe::launcher
