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
    std::optional<std::uint64_t> last_frame;
    std::optional<std::string> screenshot;
    std::optional<std::string> frame_times;
    bool headless = false;
    int device = -1;
    Safeguards safeguards;
};

}  // namespace goldpipe::launcher
