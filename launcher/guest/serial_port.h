// A guest's virtio-serial ports, by the names that its VMM gave them. It needs no udev.
#pragma once

#include <filesystem>
#include <optional>

#include "transport/system/descriptor.h"

namespace goldpipe::launcher {

/// Its device file.
std::optional<std::filesystem::path> find_serial_port(const std::string& name);
/// Waits a little for the host's end to be there. Throws, with the cause.
Descriptor open_serial_port(const std::string& name);
/// The same for one that is named a moment after its driver has loaded.
Descriptor await_serial_port(const std::string& name);

}  // namespace goldpipe::launcher
