// Reading a multisampled framebuffer 0 has to resolve it (ES 3.2, section 16.1.2), and llvmpipe
// returns sample 0 instead. So the host resolves it into a framebuffer of its own first.
#pragma once

#include "host_decoder/gl/driver.h"
#include "transport/wire/messages.h"

namespace goldpipe::host {

struct MultisampledSurface {
    GLenum format;  ///< The sized format that it resolves into.
    wire::Extent extent;
};

/// While this lives, reads of `area` see resolved pixels. Framebuffer 0 must be bound for reading,
/// and the driver's error flags clear. If the driver cannot resolve, reads stay as they were.
class ResolvedRead {
public:
    ResolvedRead(const Driver& gl, const MultisampledSurface& surface, const wire::PixelRead& area);
    ResolvedRead(const ResolvedRead&) = delete;
    ResolvedRead& operator=(const ResolvedRead&) = delete;
    ~ResolvedRead();

private:
    const Driver& gl_;
    GLuint framebuffer_ = 0;
    GLuint renderbuffer_ = 0;
};

}  // namespace goldpipe::host
