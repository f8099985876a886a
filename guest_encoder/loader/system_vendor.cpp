#include "guest_encoder/loader/system_vendor.h"

#include <dlfcn.h>

#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>
#include <set>
#include <vector>

#include "transport/system/log.h"

namespace goldpipe::guest::loader {
namespace {

namespace fs = std::filesystem;

/// In libglvnd's own order.
std::vector<fs::path> manifests() {
    std::vector<fs::path> all;
    for (const char* const folder : {"/etc/glvnd/egl_vendor.d", "/usr/share/glvnd/egl_vendor.d"}) {
        std::error_code absent;
        const std::set<fs::path> sorted(fs::directory_iterator(folder, absent), {});
        all.insert(all.end(), sorted.begin(), sorted.end());
    }
    return all;
}

/// Empty if the file is not a manifest.
std::string library_in(const fs::path& manifest) {
    try {
        const fs::path library = nlohmann::json::parse(std::ifstream(manifest))
                                     .at("ICD")
                                     .at("library_path")
                                     .get<std::string>();
        return library.has_parent_path() ? manifest.parent_path() / library : library;
    } catch (const nlohmann::json::exception&) {
        return {};
    }
}

}  // namespace

std::string start_system_vendor(const std::function<bool(__PFNEGLMAINPROC)>& start) {
    for (const fs::path& manifest : manifests()) {
        std::string name = library_in(manifest);
        if (name.empty() || fs::path(name).filename().string().starts_with("libEGL_goldpipe"))
            continue;
        void* const library = ::dlopen(name.c_str(), RTLD_LAZY | RTLD_LOCAL);
        void* const main = library != nullptr ? ::dlsym(library, __EGL_MAIN_PROTO_NAME) : nullptr;
        if (main == nullptr) {
            log_line("cannot load the driver " + name + ": " + ::dlerror());
        } else if (start(reinterpret_cast<__PFNEGLMAINPROC>(main))) {
            return name;
        }
    }
    throw std::runtime_error(
        "the guest has no EGL driver of its own (Mesa's is in the package libegl-mesa0)");
}

}  // namespace goldpipe::guest::loader
