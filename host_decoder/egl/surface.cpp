#include "host_decoder/egl/surface.h"

#include <atomic>

#include "host_decoder/gl/channel_order.h"
#include "transport/api/sizes.h"

namespace goldpipe::host {
namespace {

constexpr GLbitfield kAllBuffers =
    GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT;

std::uint64_t new_generation() {
    static std::atomic<std::uint64_t> last = 0;
    return ++last;
}

/// Whether the driver's windows could be sRGB, and yet its pbuffers cannot.
bool lacks_srgb_pbuffers(const Display& display, EGLConfig config) {
    EGLint red = 0;
    eglGetConfigAttrib(display.get(), config, EGL_RED_SIZE, &red);
    if (red != 8) return false;
    constexpr std::array kWanted{
        EGL_WIDTH, 1, EGL_HEIGHT, 1, EGL_GL_COLORSPACE, EGL_GL_COLORSPACE_SRGB, EGL_NONE};
    EGLSurface trial = eglCreatePbufferSurface(display.get(), config, kWanted.data());
    if (trial == EGL_NO_SURFACE) return eglGetError() == EGL_BAD_MATCH;
    eglDestroySurface(display.get(), trial);
    return false;
}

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
      is_unencoded_(is_srgb && lacks_srgb_pbuffers(display, config)),
      is_srgb_(is_srgb && !is_unencoded_),
      resolve_format_(resolve_format_of(display, config, is_srgb_)),
      extent_(extent),
      generation_(new_generation()),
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
                                    std::max(attribute(EGL_SAMPLES), is_unencoded_ ? 2 : 1))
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

std::optional<SrgbSurface> Surface::unencoded() const {
    if (!is_unencoded_) return std::nullopt;
    const std::lock_guard lock(mutex_);
    return SrgbSurface{extent_, generation_};
}

Pbuffer Surface::create(Workbench& bench, wire::Extent extent) {
    // On a GPU's device, Mesa crashes when a surface with no pixels is made current.
    const int least = display_.is_on_cpu() ? 0 : 1;
    const std::array attributes{EGL_WIDTH,
                                std::max(extent.width, least),
                                EGL_HEIGHT,
                                std::max(extent.height, least),
                                is_srgb_ ? EGL_GL_COLORSPACE : EGL_NONE,
                                EGL_GL_COLORSPACE_SRGB,
                                EGL_NONE};
    Pbuffer pbuffer(display_, eglCreatePbufferSurface(display_.get(), config_, attributes.data()));

    // A new surface can hold whatever was in the renderer's heap.
    Job job(bench.enter(config_, pbuffer.get(), pbuffer.get()));
    job.use(uses, Access::kWrite);
    job.gl.Clear(kAllBuffers);
    return pbuffer;
}

Pbuffer Surface::resized(Workbench& bench, const Pbuffer& old, wire::Extent extent) {
    Pbuffer fresh = create(bench, extent);
    // ES cannot blit into a multisampled surface, which therefore starts blank.
    if (resolve_format_ == GL_NONE) {
        Job job(bench.enter(config_, fresh.get(), old.get()));
        job.use(uses, Access::kWrite);
        job.gl.BlitFramebuffer(0, 0, extent_.width, extent_.height, 0,
                               extent.height - extent_.height, extent_.width, extent.height,
                               kAllBuffers, GL_NEAREST);
    }
    return fresh;
}

void Surface::resize(Workbench& bench, wire::Extent extent) {
    const std::lock_guard lock(mutex_);
    if (extent == extent_) return;
    Charge charge = charge_for(extent);
    Charge front_charge = front_ ? charge_for(extent) : Charge(memory_);
    Pbuffer back = resized(bench, pbuffer_, extent);
    if (front_) front_ = resized(bench, *front_, extent);
    pbuffer_ = std::move(back);
    charge_ = std::move(charge);
    front_charge_ = std::move(front_charge);
    extent_ = extent;
    generation_ = new_generation();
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

void Surface::copy_across(Workbench& bench, Side from, const Rect& area, GLbitfield buffers) {
    if (!front_) return;
    Job job(bench.enter(config_, pbuffer(from == Side::kBack ? Side::kFront : Side::kBack),
                        pbuffer(from), EGL_OPENGL_API));
    job.use(uses, Access::kWrite);
    const auto [x0, y0, x1, y1] = area & Rect::of(extent_);
    job.gl.BlitFramebuffer(x0, y0, x1, y1, x0, y0, x1, y1, buffers, GL_NEAREST);
}

Frame Surface::read(Workbench& bench) {
    const std::lock_guard lock(mutex_);
    Frame frame{extent_,
                std::vector<std::uint32_t>((Size(extent_.width) * extent_.height).value())};
    Job job(bench.enter(config_, pbuffer_.get(), pbuffer_.get()));
    job.use(uses, Access::kRead);
    const std::optional<ResolvedRead> resolved = resolve(job.gl);
    read_xrgb(job.gl, extent_, frame.pixels.data(), extent_.width);
    return frame;
}

void Surface::copy_to(Workbench& bench, Picture& target, const Rect& area) {
    const std::lock_guard lock(mutex_);
    const Extent size = target.extent;
    Job job(enter_to_copy(bench, Side::kBack, size));
    if (size != extent_)
        return blit(job, Rect::of(extent_), target, {0, size.height, size.width, 0});
    const auto [left, top, right, bottom] = area & Rect::of(size);
    blit(job, {left, size.height - bottom, right, size.height - top}, target,
         {left, bottom, right, top});
}

std::shared_ptr<Picture> Surface::snapshot(Workbench& bench, Side side) {
    const std::lock_guard lock(mutex_);
    Job job(enter_to_copy(bench, side, extent_));
    std::shared_ptr<Picture> copy = snapshots_.take(job, extent_);
    blit(job, Rect::of(extent_), *copy, Rect::of(extent_));
    return copy;
}

/// Desktop GL can resolve, turn over and convert in one copy, where ES needs two. But it cannot
/// draw into the BGRA pictures of a CPU rasteriser.
Workbench::Bench& Surface::enter_to_copy(Workbench& bench, Side side, Extent size) {
    EGLint apis = 0;
    if (resolve_format_ != GL_NONE && size == extent_ && display_.picture_format() != GL_BGRA_EXT)
        eglGetConfigAttrib(display_.get(), config_, EGL_RENDERABLE_TYPE, &apis);
    return bench.enter(config_, pbuffer(side), pbuffer(side),
                       (apis & EGL_OPENGL_BIT) != 0 ? EGL_OPENGL_API : EGL_OPENGL_ES_API);
}

void Surface::blit(Job& job, const Rect& from, Picture& target, const Rect& to) {
    const Driver& gl = job.gl;
    job.use(uses, Access::kRead);
    const std::optional<ResolvedRead> resolved = job.is_desktop() ? std::nullopt : resolve(gl);
    const BoundPicture bound(job, target, BoundPicture::Role::kDrawnInto);
    // The encoded bytes are what is shown, and ES would decode them.
    const bool would_decode = is_srgb_ && !job.is_desktop();
    if (would_decode) gl.Disable(GL_FRAMEBUFFER_SRGB_EXT);
    gl.BlitFramebuffer(from.left, from.top, from.right, from.bottom, to.left, to.top, to.right,
                       to.bottom, GL_COLOR_BUFFER_BIT,
                       target.extent == extent_ ? GL_NEAREST : GL_LINEAR);
    if (would_decode) gl.Enable(GL_FRAMEBUFFER_SRGB_EXT);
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
    Job job(bench.enter(config_, pbuffer(side), pbuffer(side)));
    job.use(uses, Access::kWrite);
    const Driver& gl = job.gl;
    const auto [width, height] = frame.extent;
    swap_red_and_blue(frame.pixels);
    generation_ = new_generation();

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
}

}  // namespace goldpipe::host
