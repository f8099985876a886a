// ANativeWindowBuffers that own their gralloc handles. Everything here throws Errno.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "goldpipe/android/window.h"
#include "transport/system/descriptor.h"
#include "transport/wire/screen_messages.h"

namespace goldpipe::android {

using GraphicBuffer = std::shared_ptr<ANativeWindowBuffer>;

GraphicBuffer allocate_buffer(const wire::BufferShape& shape);

/// From the parts of another process's handle.
GraphicBuffer import_buffer(Descriptor descriptor, std::span<const int> integers);

/// A handle's descriptors, and then its integers.
inline std::span<const int> parts_of(buffer_handle_t handle) {
    return {reinterpret_cast<const int*>(handle + 1),
            static_cast<std::size_t>(handle->numFds + handle->numInts)};
}

/// Whether the renderer that held its pixels has gone.
bool is_lost(const ANativeWindowBuffer& buffer);

inline Extent extent_of(const ANativeWindowBuffer& buffer) {
    return {buffer.width, buffer.height};
}

}  // namespace goldpipe::android
