// What `goldpipe replay` is asked to do.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "launcher/renderer/safeguards.h"

namespace goldpipe::launcher {

struct ReplayOptions {
    std::string file;
    bool dumps = false;
    bool dumps_only_errors = false;
    std::optional<std::uint64_t> last_frame;
    std::optional<std::string> screenshot;
    std::optional<std::string> frame_times;
    std::optional<std::string> video;
    bool headless = false;
    int device = -1;
    Safeguards safeguards;
};

}  // namespace goldpipe::launcher
