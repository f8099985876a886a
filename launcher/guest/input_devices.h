// The host's keyboard and pointer as evdev devices, for a console or a compositor that drives KMS.
#pragma once

#include <array>
#include <filesystem>

#include "transport/system/descriptor.h"

namespace goldpipe::launcher {

class InputDevices {
public:
    /// It needs /dev/uinput, and so root. Throws std::system_error.
    InputDevices();

    /// Their folders under /sys: the keyboard's, and the pointer's.
    [[nodiscard]] std::array<std::filesystem::path, 2> folders() const;
    /// Passes on what the GPU device reports, whichever renderer serves it. Throws if it has gone.
    [[noreturn]] void feed_from(const std::string& render_node) const;

private:
    const Descriptor keyboard_;
    const Descriptor pointer_;
};

}  // namespace goldpipe::launcher
