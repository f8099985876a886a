// How the doctor runs a program of its own as a guest.
#pragma once

#include "launcher/options/session_options.h"
#include "launcher/process/spawn.h"

namespace goldpipe::launcher {

/// In that mode, whatever the properties say, but otherwise as the options have it.
inline Captured run_as_guest(const SessionOptions& options, GpuMode mode,
                             const std::vector<std::string>& program) {
    std::vector<std::string> command{"/proc/self/exe", "run", "--headless", "--gpu",
                                     std::string(to_string(mode))};
    for (const std::string& each : options.properties)
        command.insert(command.end(), {"--prop", each});
    command.insert(command.end(), {"--prop", "debug.egl.hw=", "--prop", "ro.kernel.qemu=1"});
    if (options.device >= 0)
        command.insert(command.end(), {"--gpu-device", std::to_string(options.device)});
    if (options.connect) command.insert(command.end(), {"--connect", to_string(*options.connect)});
    if (options.tls_authority) command.insert(command.end(), {"--tls-ca", *options.tls_authority});
    command.emplace_back("--");
    command.insert(command.end(), program.begin(), program.end());
    return capture(command);
}

}  // namespace goldpipe::launcher
