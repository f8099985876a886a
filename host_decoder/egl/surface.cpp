#include "host_decoder/egl/surface.h"

namespace goldpipe::host {
namespace {

template <typename Function>
Function gl_function(const char* name) {
    return reinterpret_cast<Function>(eglGetProcAddress(name));
}

void swap_red_and_blue(std::span<std::uint32_t> pixels) {
    for (std::uint32_t& pixel : pixels) {
        pixel = (pixel & 0xff00ff00) | (pixel & 0xff) << 16 | (pixel >> 16 & 0xff);
    }
}

}  // namespace

Surface::Surface(const Display& display, EGLConfig config, wire::Extent extent,
                 std::span<const wire::Attribute> attributes)
    : display_(display),
      config_(config),
      attributes_(attribute_list(attributes, wire::kSurfaceAttributes)),
      extent_(extent),
      pbuffer_(create(extent)) {}

EGLSurface Surface::get() const {
    const std::lock_guard lock(mutex_);
    return pbuffer_.get();
}

Pbuffer Surface::create(wire::Extent extent) const {
    if (std::max(extent.width, extent.height) > wire::kLargestSurfaceSide)
        throw EglError{EGL_BAD_ALLOC};
    std::vector<EGLint> attributes{EGL_WIDTH, extent.width, EGL_HEIGHT, extent.height};
    attributes.insert(attributes.end(), attributes_.begin(), attributes_.end());
    return {display_, eglCreatePbufferSurface(display_.get(), config_, attributes.data())};
}

void Surface::enter_own_context(EGLSurface draw, EGLSurface read) {
    if (!own_context_) {
        const std::array attributes{EGL_CONTEXT_MAJOR_VERSION, 3, EGL_NONE};
        own_context_.emplace(
            display_, eglCreateContext(display_.get(), config_, EGL_NO_CONTEXT, attributes.data()));
    }
    checked(eglMakeCurrent(display_.get(), draw, read, own_context_->get()));
}

void Surface::resize(wire::Extent extent) {
    static const auto clear = gl_function<PFNGLCLEARPROC>("glClear");
    static const auto blit = gl_function<PFNGLBLITFRAMEBUFFERPROC>("glBlitFramebuffer");
    static const auto finish = gl_function<PFNGLFINISHPROC>("glFinish");

    const std::lock_guard lock(mutex_);
    Pbuffer resized = create(extent);
    enter_own_context(resized.get(), pbuffer_.get());
    clear(GL_COLOR_BUFFER_BIT);
    // ES cannot blit into a multisampled surface, which therefore starts blank.
    const GLint rise = extent.height - extent_.height;
    blit(0, 0, extent_.width, extent_.height, 0, rise, extent_.width, extent.height,
         GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT, GL_NEAREST);
    finish();
    pbuffer_ = std::move(resized);
    extent_ = extent;
}

void Surface::present() {
    static const auto get_error = gl_function<PFNGLGETERRORPROC>("glGetError");
    static const auto read_pixels = gl_function<PFNGLREADPIXELSPROC>("glReadPixels");

    const std::lock_guard lock(mutex_);
    enter_own_context(pbuffer_.get(), pbuffer_.get());
    Frame frame = frames_->blank();
    frame.extent = extent_;
    frame.pixels.resize(std::size_t{1} * extent_.width * extent_.height);
    const auto read_as = [&](GLenum format) {
        get_error();
        read_pixels(0, 0, extent_.width, extent_.height, format, GL_UNSIGNED_BYTE,
                    frame.pixels.data());
        return get_error() == GL_NO_ERROR;
    };
    reads_bgra_ = reads_bgra_ && read_as(GL_BGRA_EXT);
    if (!reads_bgra_ && read_as(GL_RGBA)) swap_red_and_blue(frame.pixels);
    frames_->push(std::move(frame));
}

}  // namespace goldpipe::host
