#include "gralloc_goldfish/hardware/modules.h"

#include <dlfcn.h>

#include <cstdlib>
#include <system_error>

#include "transport/system/installation.h"

namespace goldpipe::android {

const hw_module_t& load_module(const std::string& id) {
    const std::string name = id + ".goldfish.so";
    const char* const chosen = ::secure_getenv("GOLDPIPE_MODULE_PATH");
    const std::filesystem::path folder = chosen != nullptr ? chosen : guest_folder() / "hw";

    void* library = ::dlopen(name.c_str(), RTLD_NOW | RTLD_NOLOAD);
    if (library == nullptr) library = ::dlopen((folder / name).c_str(), RTLD_NOW);
    void* const module = library != nullptr ? ::dlsym(library, "HMI") : nullptr;
    if (module == nullptr) {
        throw std::system_error(ENOENT, std::generic_category(),
                                "cannot load the " + id + " module (" + ::dlerror() + ")");
    }
    return *static_cast<const hw_module_t*>(module);
}

}  // namespace goldpipe::android
