// Turns 4:2:0 samples into colours.
#pragma once

#include <vector>

#include "transport/wire/screen_messages.h"

namespace goldpipe::host {

/// Opaque RGBA rows for `area`. Each chroma sample colours all four of its pixels.
std::vector<std::uint32_t> yuv_to_rgba(const BufferLayout& layout, const std::byte* samples,
                                       const Rect& area, wire::YuvEncoding encoding);

}  // namespace goldpipe::host
