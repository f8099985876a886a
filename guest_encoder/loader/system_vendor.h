// The EGL driver that a program would have had without goldpipe.
#pragma once

#include <functional>
#include <string>

#include "guest_encoder/loader/glvnd_dispatch.h"

namespace goldpipe::guest::loader {

/// Calls `start` with the __egl_Main of each of libglvnd's other vendors, until it returns true.
/// Returns that vendor's library. Throws std::runtime_error if there is none.
std::string start_system_vendor(const std::function<bool(__PFNEGLMAINPROC)>& start);

}  // namespace goldpipe::guest::loader
