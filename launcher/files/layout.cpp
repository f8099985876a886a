#include "launcher/files/layout.h"

#include <filesystem>

#include "transport/system/descriptor.h"
#include "transport/system/installation.h"

namespace goldpipe::launcher {
namespace {

std::string find_part(const char* folder, const std::string& name) {
    std::string path = installation_root() / folder / name;
    if (::access(path.c_str(), F_OK) != 0) throw_errno("a part of goldpipe is missing: " + path);
    return path;
}

}  // namespace

std::string libexec_program(const std::string& name) {
    return find_part("libexec/goldpipe", name);
}

std::string vendor_manifest() {
    std::string path = find_part("lib/goldpipe", "goldpipe_egl.json");
    if (path.find(':') != std::string::npos) {
        throw std::runtime_error("libglvnd cannot load a driver whose path holds a ':'; move " +
                                 path + " and the rest of goldpipe to a path without one");
    }
    return path;
}

void select_driver(const std::string& manifest) {
    ::setenv("__EGL_VENDOR_LIBRARY_FILENAMES", manifest.c_str(), 1);
    ::setenv("__GLX_VENDOR_LIBRARY_NAME", "goldpipe", 1);
    std::string path = std::filesystem::path(manifest).parent_path() / "glx";
    const char* const earlier = std::getenv("LD_LIBRARY_PATH");
    // An empty entry would stand for the working directory.
    if (earlier != nullptr && *earlier != '\0') path.append(":").append(earlier);
    ::setenv("LD_LIBRARY_PATH", path.c_str(), 1);
}

}  // namespace goldpipe::launcher
