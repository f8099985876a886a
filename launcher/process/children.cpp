#include "launcher/process/children.h"

#include <sys/prctl.h>

#include <cstdlib>
#include <filesystem>
#include <set>
#include <vector>

#include "transport/system/descriptor.h"

namespace goldpipe::launcher {
namespace {

bool is_child(pid_t pid) {
    siginfo_t unused{};
    return ::waitid(P_PID, pid, &unused, WEXITED | WNOHANG | WNOWAIT) == 0;
}

/// Leaves out those that have become another user's, as under sudo: nothing here can end them.
std::vector<pid_t> children_except(const std::set<pid_t>& spared) {
    std::vector<pid_t> children;
    for (const auto& entry : std::filesystem::directory_iterator("/proc")) {
        const pid_t pid = std::atoi(entry.path().filename().c_str());
        if (pid > 0 && !spared.contains(pid) && is_child(pid) && ::kill(pid, 0) == 0) {
            children.push_back(pid);
        }
    }
    return children;
}

}  // namespace

void adopt_orphans() {
    if (::prctl(PR_SET_CHILD_SUBREAPER, 1) != 0) throw_errno("cannot become a subreaper");
}

std::optional<ExitStatus> reap(pid_t child, Clock::time_point deadline) {
    do {
        int status = 0;
        if (::waitpid(child, &status, WNOHANG) == child) return ExitStatus(status);
    } while (wait_for_child_signal(deadline));
    return std::nullopt;
}

void kill_and_reap(pid_t child) {
    ::kill(child, SIGKILL);
    ::waitpid(child, nullptr, 0);
}

void end_children_except(const std::set<pid_t>& spared, Clock::duration grace) {
    const Clock::time_point deadline = Clock::now() + grace;
    std::set<pid_t> asked;
    for (;;) {
        const std::vector<pid_t> children = children_except(spared);
        if (children.empty()) return;

        bool reaped_any = false;
        for (const pid_t child : children) {
            if (asked.insert(child).second) ::kill(child, SIGTERM);
            if (reap(child)) reaped_any = true;
        }
        if (reaped_any || wait_for_child_signal(deadline)) continue;
        for (const pid_t child : children) kill_and_reap(child);
    }
}

}  // namespace goldpipe::launcher
