#include "host_decoder/gl/srgb_framebuffer.h"

#include <utility>
#include <vector>

namespace goldpipe::host {
namespace {

constexpr std::array<GLenum, 2> kTargets{GL_DRAW_FRAMEBUFFER, GL_READ_FRAMEBUFFER};

const Driver& real() {
    return SrgbFramebuffer::of_this_thread->real;
}

GLuint own_name() {
    return SrgbFramebuffer::of_this_thread->name();
}

GLuint integer(GLenum name) {
    GLint value = 0;
    real().GetIntegerv(name, &value);
    return value;
}

GLuint bound_to(GLenum target) {
    return integer(target == GL_READ_FRAMEBUFFER ? GL_READ_FRAMEBUFFER_BINDING
                                                 : GL_DRAW_FRAMEBUFFER_BINDING);
}

void replace_bound(GLuint old, GLuint fresh) {
    for (const GLenum target : kTargets) {
        if (bound_to(target) == old) real().BindFramebuffer(target, fresh);
    }
}

/// If the host's own is bound to `target`, then `work` is done on the driver's framebuffer 0, which
/// gives the right errors and answers. Returns whether it was.
bool on_pbuffer(GLenum target, const auto& work) {
    const bool is_own = own_name() != 0 && bound_to(target) == own_name();
    if (is_own) replace_bound(own_name(), 0);
    work();
    if (is_own) replace_bound(0, own_name());
    return is_own;
}

template <auto Call, typename... Rest>
void call_on_pbuffer(GLenum target, Rest... rest) {
    on_pbuffer(target, [&] { (real().*Call)(target, rest...); });
}

/// Of the bound framebuffers.
void use_colour_buffers(GLuint draw, bool draws, GLuint read, bool reads) {
    const auto buffer_of = [](GLuint framebuffer, bool is_used) -> GLenum {
        return !is_used ? GL_NONE : framebuffer != 0 ? GL_COLOR_ATTACHMENT0 : GL_BACK;
    };
    real().DrawBuffers(1, std::array{buffer_of(draw, draws)}.data());
    real().ReadBuffer(buffer_of(read, reads));
}

void draw_buffers(GLsizei count, const GLenum* buffers) {
    GLenum chosen = GL_NONE;
    if (on_pbuffer(GL_DRAW_FRAMEBUFFER, [&] {
            real().DrawBuffers(count, buffers);
            if (own_name() != 0 && integer(GL_DRAW_BUFFER0) != GL_NONE)
                chosen = GL_COLOR_ATTACHMENT0;
        })) {
        real().DrawBuffers(1, &chosen);
    }
}

void read_buffer(GLenum buffer) {
    GLenum chosen = GL_NONE;
    if (on_pbuffer(GL_READ_FRAMEBUFFER, [&] {
            real().ReadBuffer(buffer);
            if (own_name() != 0 && integer(GL_READ_BUFFER) != GL_NONE)
                chosen = GL_COLOR_ATTACHMENT0;
        })) {
        real().ReadBuffer(chosen);
    }
}

void get_integers(GLenum name, GLint* values) {
    const auto get = [&] { real().GetIntegerv(name, values); };
    if (name != GL_DRAW_BUFFER0 && name != GL_READ_BUFFER) return get();
    on_pbuffer(name == GL_READ_BUFFER ? GL_READ_FRAMEBUFFER : GL_DRAW_FRAMEBUFFER, get);
}

void get_attachment_parameter(GLenum target, GLenum attachment, GLenum name, GLint* value) {
    const bool is_own = on_pbuffer(target, [&] {
        real().GetFramebufferAttachmentParameteriv(target, attachment, name, value);
    });
    if (is_own && attachment == GL_BACK && name == GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING)
        *value = GL_SRGB;
}

}  // namespace

Driver SrgbFramebuffer::table() const {
    Driver gl = real;
    gl.BindFramebuffer = [](GLenum target, GLuint framebuffer) {
        host::real().BindFramebuffer(target, framebuffer != 0 ? framebuffer : own_name());
    };
    gl.DeleteFramebuffers = [](GLsizei count, const GLuint* framebuffers) {
        host::real().DeleteFramebuffers(count, framebuffers);
        if (own_name() != 0) replace_bound(0, own_name());
    };
    gl.DrawBuffers = draw_buffers;
    gl.ReadBuffer = read_buffer;
    gl.GetIntegerv = get_integers;
    gl.GetFramebufferAttachmentParameteriv = get_attachment_parameter;
    gl.FramebufferParameteri = call_on_pbuffer<&Driver::FramebufferParameteri>;
    gl.FramebufferRenderbuffer = call_on_pbuffer<&Driver::FramebufferRenderbuffer>;
    gl.FramebufferTexture = call_on_pbuffer<&Driver::FramebufferTexture>;
    gl.FramebufferTexture2D = call_on_pbuffer<&Driver::FramebufferTexture2D>;
    gl.FramebufferTexture2DMultisampleEXT =
        call_on_pbuffer<&Driver::FramebufferTexture2DMultisampleEXT>;
    gl.FramebufferTexture3DOES = call_on_pbuffer<&Driver::FramebufferTexture3DOES>;
    gl.FramebufferTextureLayer = call_on_pbuffer<&Driver::FramebufferTextureLayer>;
    gl.FramebufferTextureMultiviewOVR = call_on_pbuffer<&Driver::FramebufferTextureMultiviewOVR>;
    gl.FramebufferTextureMultisampleMultiviewOVR =
        call_on_pbuffer<&Driver::FramebufferTextureMultisampleMultiviewOVR>;
    gl.GetFramebufferParameteriv = call_on_pbuffer<&Driver::GetFramebufferParameteriv>;
    gl.DiscardFramebufferEXT = call_on_pbuffer<&Driver::DiscardFramebufferEXT>;
    gl.InvalidateFramebuffer = call_on_pbuffer<&Driver::InvalidateFramebuffer>;
    gl.InvalidateSubFramebuffer = call_on_pbuffer<&Driver::InvalidateSubFramebuffer>;
    return gl;
}

void SrgbFramebuffer::follow(const std::optional<SrgbSurface>& surface) {
    if (framebuffer_ != 0 && (!surface || surface->extent != extent_)) destroy();
    if (!surface) return;
    if (framebuffer_ == 0) create(surface->extent);
    if (std::exchange(generation_, surface->generation) != surface->generation)
        copy(0, framebuffer_);
}

void SrgbFramebuffer::copy_out() const {
    if (framebuffer_ != 0) copy(framebuffer_, 0);
}

/// With the channels that the pbuffer has.
void SrgbFramebuffer::create(Extent extent) {
    const GLuint programs_framebuffer = bound_to(GL_DRAW_FRAMEBUFFER);
    const GLuint programs_renderbuffer = integer(GL_RENDERBUFFER_BINDING);
    real.BindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    const GLuint depth_bits = integer(GL_DEPTH_BITS);
    const bool has_stencil = integer(GL_STENCIL_BITS) != 0;

    real.GenFramebuffers(1, &framebuffer_);
    real.GenRenderbuffers(renderbuffers_.size(), renderbuffers_.data());
    real.BindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer_);
    const auto attach = [&](GLuint renderbuffer, GLenum attachment, GLenum format) {
        real.BindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
        real.RenderbufferStorage(GL_RENDERBUFFER, format, std::max(extent.width, 1),
                                 std::max(extent.height, 1));
        real.FramebufferRenderbuffer(GL_DRAW_FRAMEBUFFER, attachment, GL_RENDERBUFFER,
                                     renderbuffer);
    };
    attach(renderbuffers_[0], GL_COLOR_ATTACHMENT0, GL_SRGB8_ALPHA8);
    if (has_stencil) {
        attach(renderbuffers_[1], GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH24_STENCIL8);
    } else if (depth_bits != 0) {
        attach(renderbuffers_[1], GL_DEPTH_ATTACHMENT,
               depth_bits > 16 ? GL_DEPTH_COMPONENT24 : GL_DEPTH_COMPONENT16);
    }
    real.BindRenderbuffer(GL_RENDERBUFFER, programs_renderbuffer);
    real.BindFramebuffer(GL_DRAW_FRAMEBUFFER, programs_framebuffer);
    replace_bound(0, framebuffer_);
    extent_ = extent;
    forget_pixels();
}

void SrgbFramebuffer::destroy() {
    real.DeleteFramebuffers(1, &framebuffer_);  // Which binds framebuffer 0 in its place.
    real.DeleteRenderbuffers(renderbuffers_.size(), renderbuffers_.data());
    framebuffer_ = 0;
}

/// The bytes as they are, whatever the program's state. It also gives the host's framebuffer the
/// draw and read buffers that the program has chosen for the driver's.
void SrgbFramebuffer::copy(GLuint from, GLuint to) const {
    const std::array programs{bound_to(kTargets[0]), bound_to(kTargets[1])};
    std::vector<GLenum> enabled{GL_FRAMEBUFFER_SRGB_EXT, GL_RASTERIZER_DISCARD, GL_SCISSOR_TEST};
    std::erase_if(enabled, [this](GLenum name) { return real.IsEnabled(name) == GL_FALSE; });
    for (const GLenum name : enabled) real.Disable(name);
    real.BindFramebuffer(GL_FRAMEBUFFER, 0);
    const bool draws = integer(GL_DRAW_BUFFER0) != GL_NONE;
    const bool reads = integer(GL_READ_BUFFER) != GL_NONE;

    real.BindFramebuffer(GL_READ_FRAMEBUFFER, from);
    real.BindFramebuffer(GL_DRAW_FRAMEBUFFER, to);
    use_colour_buffers(to, true, from, true);
    const auto [width, height] = extent_;
    for (const GLint buffers : {GL_COLOR_BUFFER_BIT, GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT})
        real.BlitFramebuffer(0, 0, width, height, 0, 0, width, height, buffers, GL_NEAREST);

    for (const GLuint framebuffer : {from, to}) {
        real.BindFramebuffer(GL_FRAMEBUFFER, framebuffer);
        use_colour_buffers(framebuffer, draws, framebuffer, reads);
    }
    for (std::size_t i = 0; i < kTargets.size(); ++i)
        real.BindFramebuffer(kTargets[i], programs[i]);
    for (const GLenum name : enabled) real.Enable(name);
}

}  // namespace goldpipe::host
