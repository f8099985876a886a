#include "host_decoder/egl/gl_image.h"

#include "host_decoder/gl/errors.h"

namespace goldpipe::host {

Image create_image(const Display& display, const Driver& gl, GLenum internal_format,
                   Extent extent) {
    Errors errors(gl);
    static_cast<void>(errors.drain());
    GLuint texture = 0;
    gl.GenTextures(1, &texture);
    gl.BindTexture(GL_TEXTURE_2D, texture);
    if (internal_format == GL_BGRA_EXT) {
        gl.TexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
        gl.TexImage2D(GL_TEXTURE_2D, 0, GL_BGRA_EXT, extent.width, extent.height, 0, GL_BGRA_EXT,
                      GL_UNSIGNED_BYTE, nullptr);
    } else {
        gl.TexStorage2D(GL_TEXTURE_2D, 1, internal_format, extent.width, extent.height);
    }
    EGLImage created =
        eglCreateImage(display.get(), eglGetCurrentContext(), EGL_GL_TEXTURE_2D,
                       reinterpret_cast<EGLClientBuffer>(std::uintptr_t{texture}), nullptr);
    gl.DeleteTextures(1, &texture);
    Image image(display, created);

    BoundImage bound(gl, image);
    bound.attach(GL_DRAW_FRAMEBUFFER);
    gl.ClearBufferfv(GL_COLOR, 0, std::array<GLfloat, 4>{}.data());
    gl.Finish();
    if (errors.collect()) throw EglError{EGL_BAD_ALLOC};
    return image;
}

BoundImage::BoundImage(const Driver& gl, const Image& image) : gl_(gl) {
    gl.GenTextures(1, &texture_);
    gl.BindTexture(GL_TEXTURE_2D, texture_);
    gl.EGLImageTargetTexture2DOES(GL_TEXTURE_2D, image.get());
}

BoundImage::~BoundImage() {
    if (framebuffer_ != 0) gl_.DeleteFramebuffers(1, &framebuffer_);
    gl_.DeleteTextures(1, &texture_);
}

void BoundImage::attach(GLenum target) {
    gl_.GenFramebuffers(1, &framebuffer_);
    gl_.BindFramebuffer(target, framebuffer_);
    gl_.FramebufferTexture2D(target, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture_, 0);
}

}  // namespace goldpipe::host
