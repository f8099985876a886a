// The two devices of the gralloc module. Each is freed by its own `close`.
#pragma once

#include "goldpipe/android/hardware.h"

namespace goldpipe::android {

hw_device_t* open_allocator(const hw_module_t& module);
hw_device_t* open_framebuffer(const hw_module_t& module);

}  // namespace goldpipe::android
