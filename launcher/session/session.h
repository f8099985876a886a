// One run: a renderer, a program as its guest, and nothing left of either afterwards.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "launcher/process/front.h"
#include "transport/pipe/address.h"

namespace goldpipe::launcher {

struct SessionOptions {
    std::vector<std::string> command;  ///< Never empty.
    Transport transport = Transport::kSharedMemory;
    std::optional<std::string> stats;  ///< The file for the counters.
};

/// The supervisor's work. Returns the status that goldpipe should end with.
ExitStatus run_session(const SessionOptions& options, const Front& front);

}  // namespace goldpipe::launcher
