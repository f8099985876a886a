// libglvnd does not know EGL's extension functions. For each, some vendor has to supply a stub
// that finds whose display or device the call is for, and passes it on.
#pragma once

// clang-format off
#include "transport/api/gl.h"
#include <glvnd/libeglabi.h>
// clang-format on

namespace goldpipe::guest::loader {

void install_dispatchers(const __EGLapiExports& exports, __EGLapiImports& imports);

}  // namespace goldpipe::guest::loader
