// Which of the host's EGL devices a renderer draws on.
#pragma once

#include <memory>

#include "host_decoder/egl/display.h"

namespace goldpipe::host {

struct DeviceWish {
    int device = -1;  ///< Negative for the best: a GPU before a CPU rasteriser.
    bool is_software = false;
};

int device_count();

/// Each GPU that it has to pass over is logged with the reason. A GPU has had a context by the time
/// that this returns, so its driver has done whatever it puts off until then. Throws
/// std::runtime_error, saying why none would do.
std::unique_ptr<Display> open_display(const DeviceWish& wish);

/// Its driver and versions, for people to read.
std::string describe(const Display& display);

}  // namespace goldpipe::host
