// What the user has asked of one run.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host_decoder/public/renderer_process.h"
#include "transport/pipe/address.h"
#include "transport/properties/driver_choice.h"

namespace goldpipe::launcher {

struct SessionOptions {
    std::vector<std::string> command;
    bool is_demo = false;  ///< It saves a picture if it had no window.

    std::optional<GpuMode> gpu;           ///< Empty for auto.
    std::vector<std::string> properties;  ///< Each is KEY=VALUE.
    std::optional<std::string> property_file;
    int device = -1;

    std::optional<Transport> transport;
    std::optional<Address> connect;

    bool headless = false;
    host::DisplayMode display;
    std::optional<std::string> screenshot;
    std::optional<std::string> stats;
};

}  // namespace goldpipe::launcher
