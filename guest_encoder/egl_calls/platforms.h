// From an EGL platform to its window system.
#pragma once

#include "guest_encoder/egl/driver.h"

namespace goldpipe::guest::egl {

/// Whether the way to the renderer is a VM's GPU device. It does not connect.
bool has_gbm_platform();

/// It opens and loads all that the platform will need, since the program may give up its rights
/// once EGL is initialized.
std::unique_ptr<WindowSystem> open_window_system(const Driver::Key& key);

}  // namespace goldpipe::guest::egl
