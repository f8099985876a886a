// Sends what the vertex arrays hold one vertex at a time, as the program itself might have. That is
// how glArrayElement works, and how a draw goes into a display list. So the driver never reads an
// array on the CPU, where it would not keep within a buffer's bounds.
#pragma once

#include "guest_encoder/gl/context.h"
#include "transport/api/vertex_range.h"

namespace goldpipe::guest {

/// For a draw of one instance, whose arguments are valid in themselves.
void send_as_vertices(Context& context, const Draw& draw, const void* indices);

}  // namespace goldpipe::guest
