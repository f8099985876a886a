// A copy of this process that does one job beside it, in a session of its own.
#pragma once

#include "launcher/process/children.h"
#include "launcher/process/spawn.h"

namespace goldpipe::launcher {

/// It is killed unless it has been reaped.
struct WorkerChild {
    WorkerChild(std::vector<int> kept, const std::function<void()>& work)
        : pid(fork_worker(std::move(kept), [&] {
              ::setsid();
              work();
              return ExitStatus::from_code(0);
          })) {}
    WorkerChild(const WorkerChild&) = delete;
    WorkerChild& operator=(const WorkerChild&) = delete;
    ~WorkerChild() {
        if (pid != 0) kill_and_reap(pid);
    }

    pid_t pid;  ///< Whoever reaps it sets this to zero.
};

}  // namespace goldpipe::launcher
