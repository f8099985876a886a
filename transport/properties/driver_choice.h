// Which GL ES driver the properties call for, by Android's rules. docs/drivers.md has the table.
#pragma once

#include "transport/properties/properties.h"

namespace goldpipe {

/// The numbers are those of qemu.gles.
enum class GpuMode { kSoftware = 0, kHost = 1, kGuest = 2 };

/// "software", "host" or "guest".
std::string_view to_string(GpuMode mode);

struct DriverChoice {
    GpuMode mode;
    std::string reason;
    bool was_asked_for = true;  ///< And not merely what was left.
    bool prefers_swiftshader = false;
};

DriverChoice choose_driver(const Properties& properties);

/// One libGLES; or libEGL, libGLESv1_CM and libGLESv2.
using DriverFiles = std::vector<std::filesystem::path>;

/// Those that there are, best first. In guest mode, the system's own EGL comes after them all.
/// Throws BadSetting for a faulty egl.cfg.
std::vector<DriverFiles> find_drivers(const DriverChoice& choice, const Properties& properties);

}  // namespace goldpipe
