// Buffers whose store is a shared region, by AMD_pinned_memory.
#pragma once

#include "host_decoder/gl/capabilities.h"
#include "host_decoder/gl/driver.h"

namespace goldpipe::host {

/// Whether the current context's driver can take a region as a buffer's store. It is tried, since
/// some take only memory that is private. It may leave errors, and unbinds GL_COPY_WRITE_BUFFER.
bool takes_regions(const Driver& gl, const Capabilities& capabilities);

}  // namespace goldpipe::host
