// Notices that one of a guest's processes draws with another GL driver than the pipe's.
//
// Such a process may have none of goldpipe's code in it, and none of its variables. So this looks
// from outside, at the libraries that each descendant of this process has mapped.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

#include "launcher/process/exit_status.h"
#include "launcher/process/signals.h"

namespace goldpipe::launcher {

/// A launcher sets this in a VM, for --require-pipe.
inline constexpr const char* kRequirePipeVariable = "GOLDPIPE_REQUIRE_PIPE";

class DriverWatch {
public:
    /// Before the guest's first program starts. One that `is_strict` looks more often.
    explicit DriverWatch(bool is_strict);

    /// Logs one line for each such program. Returns when it is next due.
    Clock::time_point look();
    /// How the run is to end, if its program has ended so.
    [[nodiscard]] ExitStatus judge(ExitStatus status) const;

private:
    struct Seen {
        bool is_descendant = false;
        std::string size;  ///< Of its address space, which changes as it loads a library.
        std::optional<Clock::duration> worked;
    };

    Seen& meet(pid_t process);
    bool are_all_asleep();
    /// Inspects each descendant that is new or has changed its size. Returns whether there was one.
    bool survey();
    void inspect(pid_t process);

    const bool is_strict_;
    std::map<pid_t, Seen> processes_;
    std::set<std::string> reported_;
    Clock::time_point last_change_ = Clock::now();
    Clock::time_point due_ = last_change_;
};

}  // namespace goldpipe::launcher
