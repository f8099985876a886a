// Tells Android's and GBM's windows and buffers from any other number that a program may pass.
#pragma once

#include <memory>

#include "goldpipe/android/window.h"

namespace goldpipe::guest::android {

/// Each holds a reference to the object. Null if there is none at that address.
std::shared_ptr<ANativeWindow> window_at(std::uintptr_t address);
std::shared_ptr<ANativeWindowBuffer> buffer_at(void* address);

/// The same for the objects of our GBM back end.
bool is_gbm_device(const void* address);
std::shared_ptr<ANativeWindow> window_of_gbm_surface(std::uintptr_t address);
std::shared_ptr<ANativeWindowBuffer> buffer_of_gbm_bo(const void* address);

/// False, and no fault, if the memory cannot be read.
bool try_to_read(const void* address, void* destination, std::size_t size);

}  // namespace goldpipe::guest::android
