// Finds the other parts of goldpipe from this program's own path, as cmake/Layout.cmake lays them
// out. Each function throws, naming the file, if the part is missing.
#pragma once

#include <string>

namespace goldpipe::launcher {

/// The path of the renderer or of a demo.
std::string libexec_program(const std::string& name);

/// The path of the file that tells libglvnd about the guest driver.
std::string vendor_manifest();

/// Sets the variables that make libglvnd load that driver, for EGL and for GLX.
void select_driver(const std::string& manifest);

}  // namespace goldpipe::launcher
