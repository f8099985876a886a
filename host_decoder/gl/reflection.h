// What the host itself needs to know of a linked program.
#pragma once

#include "host_decoder/gl/context.h"

namespace goldpipe::host {

/// Whether glGetUniformLocation gives `location` for any name. `program` is the driver's name.
bool has_uniform_at(const Driver& gl, GLuint program, GLint location);

}  // namespace goldpipe::host
