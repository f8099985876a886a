// Pictures that any of the host's own contexts can draw into or sample. They are kept as EGLImages,
// which need no context to live in or to be freed by.
#pragma once

#include "host_decoder/egl/owned.h"
#include "host_decoder/gl/driver.h"

namespace goldpipe::host {

/// Transparent black, in the current context. Throws EglError.
Image create_image(const Display& display, const Driver& gl, GLenum internal_format, Extent extent);

/// An image as a texture, bound to GL_TEXTURE_2D of the current context while this lives.
class BoundImage {
public:
    BoundImage(const Driver& gl, const Image& image);
    BoundImage(const BoundImage&) = delete;
    BoundImage& operator=(const BoundImage&) = delete;
    ~BoundImage();

    /// Also binds it as the framebuffer of `target`.
    void attach(GLenum target);

private:
    const Driver& gl_;
    GLuint texture_ = 0;
    GLuint framebuffer_ = 0;
};

}  // namespace goldpipe::host
