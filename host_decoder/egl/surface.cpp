#include "host_decoder/egl/surface.h"

#include "host_decoder/egl/gl_image.h"
#include "transport/api/sizes.h"

namespace goldpipe::host {
namespace {

constexpr GLbitfield kAllBuffers =
    GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT;

GLenum resolve_format_of(const Display& display, EGLConfig config, bool is_srgb) {
    const auto attribute = [&](EGLint name) {
        EGLint value = 0;
        checked(eglGetConfigAttrib(display.get(), config, name, &value));
        return value;
    };
    if (attribute(EGL_SAMPLES) == 0) return GL_NONE;
    const bool has_alpha = attribute(EGL_ALPHA_SIZE) != 0;
    switch (attribute(EGL_RED_SIZE)) {
    case 5: return GL_RGB565;
    case 10: return GL_RGB10_A2;
    case 16: return has_alpha ? GL_RGBA16F : GL_RGB16F;
    default: return is_srgb ? GL_SRGB8_ALPHA8 : has_alpha ? GL_RGBA8 : GL_RGB8;
    }
}

}  // namespace

Surface::Surface(Workbench& bench, const Display& display, Quota& memory, EGLConfig config,
                 wire::Extent extent, bool is_srgb)
    : display_(display),
      memory_(memory),
      config_(config),
      is_srgb_(is_srgb),
      resolve_format_(resolve_format_of(display, config, is_srgb)),
      extent_(extent),
      charge_(charge_for(extent)),
      pbuffer_(create(bench, extent)) {}

Charge Surface::charge_for(wire::Extent extent) const {
    if (std::max(extent.width, extent.height) > wire::kLargestSurfaceSide)
        throw EglError{EGL_BAD_ALLOC};
    const auto attribute = [this](EGLint name) {
        EGLint value = 0;
        eglGetConfigAttrib(display_.get(), config_, name, &value);
        return value;
    };
    const int bits =
        attribute(EGL_BUFFER_SIZE) + attribute(EGL_DEPTH_SIZE) + attribute(EGL_STENCIL_SIZE);
    return charge_or_fail(memory_, (Size(extent.width) * extent.height * ((bits + 7) / 8) *
                                    std::max(attribute(EGL_SAMPLES), 1))
                                       .value());
}

EGLSurface Surface::get(Side side) const {
    const std::lock_guard lock(mutex_);
    return pbuffer(side);
}

std::optional<MultisampledSurface> Surface::multisampled() const {
    if (resolve_format_ == GL_NONE) return std::nullopt;
    const std::lock_guard lock(mutex_);
    return MultisampledSurface{resolve_format_, extent_};
}

Pbuffer Surface::create(Workbench& bench, wire::Extent extent) const {
    const std::array attributes{EGL_WIDTH,
                                extent.width,
                                EGL_HEIGHT,
                                extent.height,
                                is_srgb_ ? EGL_GL_COLORSPACE : EGL_NONE,
                                EGL_GL_COLORSPACE_SRGB,
                                EGL_NONE};
    Pbuffer pbuffer(display_, eglCreatePbufferSurface(display_.get(), config_, attributes.data()));

    // A new surface can hold whatever was in the renderer's heap.
    const Driver& gl = bench.enter(config_, pbuffer.get(), pbuffer.get());
    gl.Clear(kAllBuffers);
    gl.Finish();
    return pbuffer;
}

Pbuffer Surface::resized(Workbench& bench, const Pbuffer& old, wire::Extent extent) const {
    Pbuffer fresh = create(bench, extent);
    // ES cannot blit into a multisampled surface, which therefore starts blank.
    if (resolve_format_ == GL_NONE) {
        const Driver& gl = bench.enter(config_, fresh.get(), old.get());
        gl.BlitFramebuffer(0, 0, extent_.width, extent_.height, 0, extent.height - extent_.height,
                           extent_.width, extent.height, kAllBuffers, GL_NEAREST);
        gl.Finish();
    }
    return fresh;
}

void Surface::resize(Workbench& bench, wire::Extent extent) {
    const std::lock_guard lock(mutex_);
    Charge charge = charge_for(extent);
    Charge front_charge = front_ ? charge_for(extent) : Charge(memory_);
    Pbuffer back = resized(bench, pbuffer_, extent);
    if (front_) front_ = resized(bench, *front_, extent);
    pbuffer_ = std::move(back);
    charge_ = std::move(charge);
    front_charge_ = std::move(front_charge);
    extent_ = extent;
}

void Surface::add_front(Workbench& bench) {
    const std::lock_guard lock(mutex_);
    if (front_) return;
    Charge charge = charge_for(extent_);
    front_ = create(bench, extent_);
    front_charge_ = std::move(charge);
    copy_across(bench, Side::kBack, kEverywhere, kAllBuffers);
}

void Surface::copy_to_front(Workbench& bench, const Rect& area) {
    const std::lock_guard lock(mutex_);
    copy_across(bench, Side::kBack, area, GL_COLOR_BUFFER_BIT);
}

void Surface::copy_depth_from(Workbench& bench, Side side) {
    const std::lock_guard lock(mutex_);
    copy_across(bench, side, kEverywhere, GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
}

void Surface::copy_across(Workbench& bench, Side from, const Rect& area, GLbitfield buffers) const {
    if (!front_) return;
    const Driver& gl =
        bench.enter(config_, pbuffer(from == Side::kBack ? Side::kFront : Side::kBack),
                    pbuffer(from), EGL_OPENGL_API);
    const auto [x0, y0, x1, y1] = area & Rect::of(extent_);
    gl.BlitFramebuffer(x0, y0, x1, y1, x0, y0, x1, y1, buffers, GL_NEAREST);
    gl.Finish();
}

Frame Surface::read(Workbench& bench, Frame frame, Side side) {
    const std::lock_guard lock(mutex_);
    const Driver& gl = bench.enter(config_, pbuffer(side), pbuffer(side));
    frame.extent = extent_;
    frame.pixels.resize((Size(extent_.width) * extent_.height).value());

    const std::optional<ResolvedRead> resolved = resolve(gl);
    const auto read_as = [&](GLenum format) {
        gl.ReadPixels(0, 0, extent_.width, extent_.height, format, GL_UNSIGNED_BYTE,
                      frame.pixels.data());
        return gl.GetError() == GL_NO_ERROR;
    };
    reads_bgra_ = reads_bgra_ && read_as(GL_BGRA_EXT);
    if (!reads_bgra_ && read_as(GL_RGBA)) frame.swap_red_and_blue();
    return frame;
}

void Surface::copy_to(Workbench& bench, const Image& image, wire::Extent size, const Rect& area,
                      Side side) {
    const std::lock_guard lock(mutex_);
    const Driver& gl = bench.enter(config_, pbuffer(side), pbuffer(side));
    const std::optional<ResolvedRead> resolved = resolve(gl);
    BoundImage target(gl, image);
    target.attach(GL_DRAW_FRAMEBUFFER);
    // The encoded bytes are what is shown, and a blit would decode them.
    if (is_srgb_) gl.Disable(GL_FRAMEBUFFER_SRGB_EXT);
    if (size == extent_) {
        const auto [left, top, right, bottom] = area & Rect::of(size);
        gl.BlitFramebuffer(left, size.height - bottom, right, size.height - top, left, bottom,
                           right, top, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    } else {
        gl.BlitFramebuffer(0, 0, extent_.width, extent_.height, 0, size.height, size.width, 0,
                           GL_COLOR_BUFFER_BIT, GL_LINEAR);
    }
    if (is_srgb_) gl.Enable(GL_FRAMEBUFFER_SRGB_EXT);
    gl.Finish();
}

std::optional<ResolvedRead> Surface::resolve(const Driver& gl) const {
    gl.GetError();
    if (resolve_format_ == GL_NONE) return std::nullopt;
    return std::optional<ResolvedRead>(std::in_place, gl,
                                       MultisampledSurface{resolve_format_, extent_},
                                       wire::PixelRead{0, 0, extent_.width, extent_.height});
}

void Surface::write(Workbench& bench, Frame frame, Side side) {
    const std::lock_guard lock(mutex_);
    const Driver& gl = bench.enter(config_, pbuffer(side), pbuffer(side));
    const auto [width, height] = frame.extent;
    frame.swap_red_and_blue();

    GLuint texture = 0;
    GLuint framebuffer = 0;
    gl.GenTextures(1, &texture);
    gl.BindTexture(GL_TEXTURE_2D, texture);
    gl.TexImage2D(GL_TEXTURE_2D, 0, is_srgb_ ? GL_SRGB8_ALPHA8 : GL_RGBA8, width, height, 0,
                  GL_RGBA, GL_UNSIGNED_BYTE, frame.pixels.data());
    gl.GenFramebuffers(1, &framebuffer);
    gl.BindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
    gl.FramebufferTexture2D(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    gl.BlitFramebuffer(0, 0, width, height, 0, 0, width, height, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    gl.DeleteFramebuffers(1, &framebuffer);
    gl.DeleteTextures(1, &texture);
    gl.Finish();
}

}  // namespace goldpipe::host
