// An EGLImage of a gralloc buffer, whichever way the program has come by that.
#pragma once

#include "gralloc_goldfish/window/graphic_buffer.h"
#include "guest_encoder/egl/image.h"

namespace goldpipe::guest::egl {

class BufferImage final : public Image {
public:
    /// The attributes may be EGL_IMAGE_PRESERVED and the hints for YUV. Throws EglError, and
    /// EGL_BAD_PARAMETER for a buffer that is null.
    BufferImage(goldpipe::android::GraphicBuffer its_buffer, const Attributes& attributes);

    const goldpipe::android::GraphicBuffer buffer;
};

/// For EGL_LINUX_DMA_BUF_EXT.
std::shared_ptr<BufferImage> import_dma_buf(const Attributes& attributes);

}  // namespace goldpipe::guest::egl
