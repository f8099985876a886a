// Moves the pixels of the RGB formats in and out of textures. Rows have no gaps, and the top one is
// at t = 0.
#pragma once

#include "host_decoder/gl/driver.h"
#include "transport/api/buffer_layout.h"

namespace goldpipe::host {

/// The texture format that holds a buffer's pixels, or for YUV their colours.
GLenum storage_format(PixelFormat format);

/// Into the bound texture.
void upload(const Driver& gl, PixelFormat format, const Rect& area, const void* rows);
/// From the read framebuffer.
void download(const Driver& gl, PixelFormat format, const Rect& area, std::span<std::byte> rows);

}  // namespace goldpipe::host
