// What the user has asked of one run.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host_decoder/public/renderer_process.h"
#include "launcher/options/service_options.h"
#include "launcher/process/x11_display.h"
#include "launcher/renderer/safeguards.h"
#include "transport/pipe/address.h"
#include "transport/properties/driver_choice.h"

namespace goldpipe::launcher {

struct VmOptions {
    bool is_wanted = false;
    unsigned mebibytes = 1024;
    unsigned cpus = 1;
    unsigned boot_seconds = 120;
    bool shows_console = false;
    bool drives_kms = false;
    bool avoids_kvm = false;
    std::optional<std::string> qemu;
    std::optional<std::string> kernel_root;
};

struct SessionOptions {
    std::vector<std::string> command;
    bool is_demo = false;  ///< It saves a picture if it had no window.

    std::optional<GpuMode> gpu;           ///< Empty for auto.
    std::vector<std::string> properties;  ///< Each is KEY=VALUE.
    std::optional<std::string> property_file;
    int device = -1;

    std::optional<Transport> transport;
    std::optional<Address> connect;
    std::optional<std::string> tls_authority;
    VmOptions vm;
    Safeguards safeguards;

    bool headless = false;
    host::DisplayMode display;
    host::WindowSettings window{.is_followed = true, .shares_clipboard = true};
    std::optional<X11Mode> x11;
    std::optional<std::string> screenshot;
    std::optional<std::string> stats;
    std::optional<std::string> trace;
    std::optional<std::string> record;
    std::optional<std::string> video;
    bool requires_pipe = false;

    std::optional<Address> control;
    std::optional<Address> vnc;
    AccessOptions access;
};

}  // namespace goldpipe::launcher
