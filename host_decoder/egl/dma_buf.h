// Passes a picture from one EGL display to another, with no copy.
#pragma once

#include "host_decoder/egl/picture.h"
#include "transport/system/descriptor.h"

namespace goldpipe::host {

struct DmaBuf {
    std::vector<Descriptor> files;
    std::vector<EGLAttrib> description;  ///< As eglCreateImage takes it.
};

[[nodiscard]] inline bool exports_dma_bufs(const Display& display) {
    return display.has("EGL_MESA_image_dma_buf_export");
}

// These throw EglError.
DmaBuf export_dma_buf(EGLDisplay display, const Picture& picture);
Image import_dma_buf(EGLDisplay display, const DmaBuf& buffer);

}  // namespace goldpipe::host
