// Confines the renderer, in two steps that both come before it reads a guest's bytes. Each throws
// std::runtime_error if it fails. docs/security.md has the threat model.
#pragma once

#include "host_decoder/public/renderer_process.h"

namespace goldpipe::host::sandbox {

/// While the process has one thread, since this binds only that one and those that it starts. It
/// also drops all privileges and sets the resource limits.
void close_off_files(const Settings& settings);

/// For every thread, once the driver and the window system are connected.
void close_off_system_calls(const Settings& settings);

}  // namespace goldpipe::host::sandbox
