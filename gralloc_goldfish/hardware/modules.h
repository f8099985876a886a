// Finds the hardware modules, and opens their devices.
#pragma once

#include <memory>
#include <string>

#include "goldpipe/android/hardware.h"
#include "gralloc_goldfish/hardware/status.h"

namespace goldpipe::android {

/// Loads <id>.goldfish.so: the one that the process already has, or else from the folder that
/// GOLDPIPE_MODULE_PATH names, or else from goldpipe's own. Throws std::system_error.
const hw_module_t& load_module(const std::string& id);

/// Throws Errno.
template <typename Device>
std::shared_ptr<Device> open_device(const hw_module_t& module, const char* id) {
    hw_device_t* device = nullptr;
    check(module.methods->open(&module, id, &device));
    return {reinterpret_cast<Device*>(device), [device](Device*) { device->close(device); }};
}

/// For a module's own devices. `Own` derives from one of Android's, and is made with `new`.
template <typename Own, typename Abi>
hw_device_t device_header(const hw_module_t& module, std::uint32_t version) {
    return {.tag = HARDWARE_DEVICE_TAG,
            .version = version,
            .module = const_cast<hw_module_t*>(&module),
            .close = [](hw_device_t* device) {
                delete static_cast<Own*>(reinterpret_cast<Abi*>(device));
                return 0;
            }};
}

}  // namespace goldpipe::android
