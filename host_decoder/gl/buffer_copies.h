// Copies of buffers that the GPU makes, in memory which any of the renderer's threads can read.
#pragma once

#include <memory>

#include "host_decoder/gl/context.h"
#include "host_decoder/gl/offers.h"

namespace goldpipe::host {

/// The bytes are there once the GPU has done the context's commands so far, and stay for as long as
/// both the result and the share group live. Null if there is no room, the driver has no persistent
/// mappings, or the range is not one that can be read. The `offer` withholds nothing.
std::shared_ptr<const std::byte> copy_buffer(Context& context, const Offer& offer, GLuint buffer,
                                             std::int64_t offset, std::int64_t length);

}  // namespace goldpipe::host
