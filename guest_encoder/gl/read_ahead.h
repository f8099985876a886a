// A buffer that the GPU fills and the program then maps for reading, as a pixel buffer is. Once
// that has happened, the host copies the same range to shared memory whenever the GPU has filled it
// again.
#pragma once

#include "transport/guest/connection.h"

namespace goldpipe::guest {

class Context;
struct Buffer;

struct ReadAhead {
    GLintptr offset = 0;  ///< These two are of the program's last mapping.
    GLsizeiptr length = 0;
    std::shared_ptr<SharedRegion> region;
    std::uint64_t serial = 0;
    std::optional<Fence> arrival;  ///< Empty unless the copy is of the present contents.
};

/// At a flush or a fence: starts the copies of the buffers that the context has had filled.
void read_ahead(Context& context);

/// Waits for the copy of that range, if one is on its way. The caller holds the buffer's lock. The
/// result keeps the memory.
std::shared_ptr<std::byte> take_read_ahead(Buffer& buffer, GLintptr offset, GLsizeiptr length);

}  // namespace goldpipe::guest
