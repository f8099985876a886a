#include "transport/system/installation.h"

#include <dlfcn.h>
#include <link.h>

namespace goldpipe {
namespace {

/// The program or library that this copy of the code is linked into.
std::filesystem::path own_file() {
    Dl_info info{};
    link_map* map = nullptr;
    ::dladdr1(reinterpret_cast<void*>(own_file), &info, reinterpret_cast<void**>(&map),
              RTLD_DL_LINKMAP);
    const bool is_library = map != nullptr && map->l_name[0] != '\0';
    return std::filesystem::weakly_canonical(is_library ? map->l_name : "/proc/self/exe");
}

}  // namespace

std::filesystem::path cache_folder() {
    for (const auto& [variable, below] :
         {std::pair("XDG_CACHE_HOME", "goldpipe"), std::pair("HOME", ".cache/goldpipe")}) {
        const char* const folder = ::secure_getenv(variable);
        if (folder != nullptr && folder[0] == '/') return std::filesystem::path(folder) / below;
    }
    return {};
}

std::filesystem::path installation_root() {
    static const auto* const root = [] {
        const std::filesystem::path own = own_file();
        for (auto folder = own.parent_path(); folder.has_relative_path();) {
            folder = folder.parent_path();
            if (exists(folder / "lib/goldpipe")) return new std::filesystem::path(folder);
        }
        return new std::filesystem::path(own.parent_path().parent_path());
    }();
    return *root;
}

}  // namespace goldpipe
