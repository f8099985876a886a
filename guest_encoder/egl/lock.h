// The EGL lock. It guards the list of displays, each display's table of objects, and which thread
// an object is current on. It is held only to look at those or to change them: never while a call
// waits for the host, a window or a fence, and never while an object is destroyed, which may do so.
#pragma once

#include <mutex>

namespace goldpipe::guest::egl {

inline constinit std::mutex egl_lock;

}  // namespace goldpipe::guest::egl
