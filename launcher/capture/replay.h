// `goldpipe replay`: feeds a capture to a renderer of its own.
#pragma once

#include <optional>
#include <string>

#include "launcher/process/exit_status.h"
#include "launcher/renderer/safeguards.h"

namespace goldpipe::launcher {

struct ReplayOptions {
    std::string file;
    bool dumps = false;
    std::optional<std::uint64_t> last_frame;
    std::optional<std::string> screenshot;
    std::optional<std::string> frame_times;
    bool headless = false;
    int device = -1;
    Safeguards safeguards;
};

/// The status is 1 for a file that is cut, damaged or foreign, or that the renderer dies of.
ExitStatus run_replay(const ReplayOptions& options);

}  // namespace goldpipe::launcher
