// The gralloc module as goldpipe's other libraries use it, with the operations that it adds to
// Android's. Everything here throws Errno.
#pragma once

#include "goldpipe/android/gralloc.h"
#include "gralloc_goldfish/hardware/modules.h"
#include "transport/guest/fence.h"
#include "transport/wire/screen_messages.h"

namespace goldpipe::android {

struct BufferFacts {
    wire::BufferKey key;
    wire::BufferShape shape;
};

/// Rows of a picture in memory of the caller's, in the format of the buffer.
struct Upload {
    const std::byte* pixels;  ///< The picture's top left corner.
    std::size_t row_size;
    Rect area;
};

/// A usage bit, from those that Android leaves to each gralloc. The buffer is a window's, and need
/// not outlive the process that allocates it.
inline constexpr std::uint32_t kEndsWithProcessUsage = 0x80000000;

/// For `perform`. The first argument is always a registered handle.
enum Operation : int {
    kDescribe = 0x67700001,  ///< BufferFacts*
    kSetDataspace,           ///< int
    kUpload,                 ///< const Upload*, int* fence. It neither reads back nor waits.
};

/// Loaded on first use.
inline const gralloc_module_t& gralloc() {
    static const auto& module =
        reinterpret_cast<const gralloc_module_t&>(load_module(GRALLOC_HARDWARE_MODULE_ID));
    return module;
}

inline BufferFacts describe(buffer_handle_t handle) {
    BufferFacts facts{};
    check(gralloc().perform(&gralloc(), kDescribe, handle, &facts));
    return facts;
}

/// It decides the colours of a YUV buffer, for every process.
inline void set_dataspace(buffer_handle_t handle, int dataspace) {
    check(gralloc().perform(&gralloc(), kSetDataspace, handle, dataspace));
}

inline Fence upload(buffer_handle_t handle, const Upload& rows) {
    int fence = -1;
    check(gralloc().perform(&gralloc(), kUpload, handle, &rows, &fence));
    return Fence(Descriptor(fence));
}

}  // namespace goldpipe::android
