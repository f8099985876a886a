// Builds GL ES 3.0 programs whose two stages share their source. VERTEX is defined in the first.
#pragma once

#include <GLES3/gl3.h>

#include <vector>

namespace goldpipe::demo {

/// Throws with the driver's log.
GLuint build_program(const std::vector<const char*>& sources);

}  // namespace goldpipe::demo
