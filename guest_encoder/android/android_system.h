// The platforms whose windows are ANativeWindows: Android's, GBM, and Wayland by way of a library.
#pragma once

#include "guest_encoder/egl/window_system.h"

namespace goldpipe::guest::android {

std::unique_ptr<egl::WindowSystem> open_system();

/// For a gbm_device, or null for the default one. Throws std::runtime_error.
std::unique_ptr<egl::WindowSystem> open_gbm_system(const void* device);

/// For a wl_display, or null for the default one. Throws std::runtime_error.
std::unique_ptr<egl::WindowSystem> open_wayland_system(void* display);
bool is_wayland_display(const void* pointer);

/// One of those that composer/client/egl_bridge.h declares. Throws std::runtime_error.
void* bridge_function(const char* name);

}  // namespace goldpipe::guest::android
