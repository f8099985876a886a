// Whatever has pixels to show: a client's surface, or something that the composer draws itself.
#pragma once

#include "composer/server/area.h"
#include "gralloc_goldfish/window/graphic_buffer.h"
#include "transport/guest/fence.h"

namespace goldpipe::compositor {

class Content {
public:
    virtual ~Content() = default;

    /// Brings `pixels` up to date. It is called only for what can be seen. Throws Errno.
    virtual void upload() = 0;

    android::GraphicBuffer pixels;
    Fence uploading;
    Area damage;  ///< Of `pixels`, since they were last composed.

protected:
    /// Copies the `stale` part of a picture into `pixels`, or all of it if those have to be made.
    void copy_rows(const std::byte* rows, std::size_t row_size, Extent extent, PixelFormat format,
                   Area stale);
};

}  // namespace goldpipe::compositor
