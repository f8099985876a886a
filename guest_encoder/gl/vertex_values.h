// Reads one vertex of an array (GL 4.6, sections 10.3.8 and 10.3.9).
#pragma once

#include <array>

#include "transport/wire/messages.h"

namespace goldpipe::guest {

/// `bytes` has vertex_size() of them. The components that the format lacks are those of (0, 0, 0,
/// 1).
std::array<GLdouble, 4> vertex_values(const wire::ArrayFormat& format, const std::byte* bytes);

}  // namespace goldpipe::guest
