// Finds the other parts of goldpipe from this program's own path, as cmake/Layout.cmake lays them
// out. Each function throws, naming the file, if the part is missing.
#pragma once

#include <string>

namespace goldpipe::launcher {

inline constexpr const char* kVendorVariable = "__EGL_VENDOR_LIBRARY_FILENAMES";

/// The path of the renderer or of a demo.
std::string libexec_program(const std::string& name);

/// The path of the file that tells libglvnd about the guest driver.
std::string vendor_manifest();

}  // namespace goldpipe::launcher
