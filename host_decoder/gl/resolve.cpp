#include "host_decoder/gl/resolve.h"

#include <algorithm>

namespace goldpipe::host {
namespace {

GLint clamped(std::int64_t position, GLint side) {
    return static_cast<GLint>(std::clamp<std::int64_t>(position, 0, side));
}

}  // namespace

ResolvedRead::ResolvedRead(const Driver& gl, const MultisampledSurface& surface,
                           const wire::PixelRead& area)
    : gl_(gl) {
    GLint old_framebuffer = 0;
    GLint old_renderbuffer = 0;
    gl.GetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &old_framebuffer);
    gl.GetIntegerv(GL_RENDERBUFFER_BINDING, &old_renderbuffer);
    const bool is_scissored = gl.IsEnabled(GL_SCISSOR_TEST);
    const bool discards = gl.IsEnabled(GL_RASTERIZER_DISCARD);
    if (is_scissored) gl.Disable(GL_SCISSOR_TEST);
    if (discards) gl.Disable(GL_RASTERIZER_DISCARD);

    const auto [width, height] = surface.extent;
    gl.GenRenderbuffers(1, &renderbuffer_);
    gl.BindRenderbuffer(GL_RENDERBUFFER, renderbuffer_);
    gl.RenderbufferStorage(GL_RENDERBUFFER, surface.format, width, height);
    gl.GenFramebuffers(1, &framebuffer_);
    gl.BindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffer_);
    gl.FramebufferRenderbuffer(GL_DRAW_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER,
                               renderbuffer_);

    const GLint left = clamped(area.x, width);
    const GLint bottom = clamped(area.y, height);
    const GLint right = clamped(std::int64_t{area.x} + area.width, width);
    const GLint top = clamped(std::int64_t{area.y} + area.height, height);
    gl.BlitFramebuffer(left, bottom, right, top, left, bottom, right, top, GL_COLOR_BUFFER_BIT,
                       GL_NEAREST);
    if (gl.GetError() == GL_NO_ERROR) gl.BindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer_);

    gl.BindFramebuffer(GL_DRAW_FRAMEBUFFER, old_framebuffer);
    gl.BindRenderbuffer(GL_RENDERBUFFER, old_renderbuffer);
    if (is_scissored) gl.Enable(GL_SCISSOR_TEST);
    if (discards) gl.Enable(GL_RASTERIZER_DISCARD);
}

ResolvedRead::~ResolvedRead() {
    gl_.DeleteFramebuffers(1, &framebuffer_);  // Which binds framebuffer 0 again.
    gl_.DeleteRenderbuffers(1, &renderbuffer_);
}

}  // namespace goldpipe::host
