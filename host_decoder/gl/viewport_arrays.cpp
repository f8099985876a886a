// Mesa checks `first + count` against GL_MAX_VIEWPORTS in 32 bits, and writes out of bounds if the
// sum wraps. So a huge `first` is replaced with one that is just as invalid, but cannot wrap.

#include <algorithm>

#include "host_decoder/gl/context.h"
#include "host_decoder/gl/decoders.h"

namespace goldpipe::host {
namespace {

constexpr GLuint kPastAnyViewport = 1 << 30;

}  // namespace

void wrap::DepthRangeArrayfvOES(Context& context, GLuint first, GLsizei count,
                                const GLfloat* ranges) {
    context.gl.DepthRangeArrayfvOES(std::min(first, kPastAnyViewport), count, ranges);
}

void wrap::ScissorArrayvOES(Context& context, GLuint first, GLsizei count, const GLint* boxes) {
    context.gl.ScissorArrayvOES(std::min(first, kPastAnyViewport), count, boxes);
}

void wrap::ViewportArrayvOES(Context& context, GLuint first, GLsizei count, const GLfloat* boxes) {
    context.gl.ViewportArrayvOES(std::min(first, kPastAnyViewport), count, boxes);
}

}  // namespace goldpipe::host
