// --vnc: shows a run's display to VNC viewers, and passes their input on. It takes pictures only
// while there is a viewer, and each viewer is sent the latest when it has had the last.
#pragma once

#include <filesystem>

#include "launcher/options/service_options.h"
#include "launcher/sidecar/errands.h"

namespace goldpipe::launcher {

struct VncSettings {
    std::string name;
    std::filesystem::path private_folder;
    std::string password;  ///< Empty for none, and no TLS.
    AccessOptions access;
};

/// As a sidecar. It ends its process when the run is over.
[[noreturn]] void serve_vnc(const Supervisor& supervisor, RendererLink renderer,
                            const Descriptor& listener, const VncSettings& settings);

}  // namespace goldpipe::launcher
