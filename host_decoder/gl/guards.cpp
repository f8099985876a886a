#include "host_decoder/gl/guards.h"

#include "host_decoder/gl/call.h"
#include "host_decoder/gl/decoders.h"
#include "transport/api/targets.h"

namespace goldpipe::host {
namespace {

/// A display list copies an evaluator's points before it checks how far apart they are.
GLint checked_order(GLenum target, Size count, GLint order) {
    return count == 0 && map_components(target) != 0 ? 0 : order;
}

/// Mesa checks no argument of glMultiTexSubImage*, and all of those of the call that names the
/// texture.
GLuint texture_on(Context& context, GLenum unit, GLenum target) {
    const Unobserved unobserved(context);
    return Subject{target, std::nullopt, unit}.identify(context).name;
}

}  // namespace

void hide_unknown_pixels(ContextKind kind, GLenum& format, GLenum& type) {
    if (pixel_bits(kind, format, type) != 0) return;
    (pixel_bits(kind, format, GL_UNSIGNED_BYTE) == 0 ? format : type) = GL_NONE;
}

void require_within(const Context& context, GLint value, GLenum limit) {
    if (context.kind.is_compatibility() && (value < 0 || value > context.integer(limit)))
        throw Refusal{GL_INVALID_VALUE};
}

void require_indirect_buffer(Context& context, GLsizei count, GLsizei stride) {
    constexpr int kLargestCommand = 5 * sizeof(GLuint);
    // Mesa works out where the commands end in 32 bits, with a sign.
    if (stride < 0) throw Refusal{GL_INVALID_VALUE};
    if (Size(count) * std::max(stride, kLargestCommand) > std::numeric_limits<GLint>::max())
        throw Refusal{GL_INVALID_OPERATION};
    if (context.kind.is_compatibility() &&
        (!context.kind.is_at_least(0, 31) || context.buffers.at(GL_DRAW_INDIRECT_BUFFER) == 0))
        throw Refusal{GL_INVALID_OPERATION};
}

void require_texture(Context& context, const Subject& texture) {
    if (is_proxy(texture.target)) throw Refusal{GL_INVALID_ENUM};
    context.errors.collect();
    static_cast<void>(texture.level_parameter(context, 0, GL_TEXTURE_WIDTH));
    if (context.errors.collect()) throw Refusal{GL_NO_ERROR};
}

SuspendedArrays suspend_for_any_vertex(Context& context) {
    if (context.is_compiling) context.group.has_lists_that_touch_arrays = true;
    // In ES an array with no buffer makes such a draw fail, as it should.
    return SuspendedArrays(context.arrays, context.kind.is_es() ? kAllSlots : 0);
}

void wrap::MultiTexSubImage1DEXT(Context& context, GLenum unit, GLenum target, GLint level, GLint x,
                                 GLsizei width, GLenum format, GLenum type, const void* pixels) {
    context.gl.TextureSubImage1DEXT(texture_on(context, unit, target), target, level, x, width,
                                    format, type, pixels);
}

void wrap::MultiTexSubImage2DEXT(Context& context, GLenum unit, GLenum target, GLint level, GLint x,
                                 GLint y, GLsizei width, GLsizei height, GLenum format, GLenum type,
                                 const void* pixels) {
    context.gl.TextureSubImage2DEXT(texture_on(context, unit, target), target, level, x, y, width,
                                    height, format, type, pixels);
}

void wrap::MultiTexSubImage3DEXT(Context& context, GLenum unit, GLenum target, GLint level, GLint x,
                                 GLint y, GLint z, GLsizei width, GLsizei height, GLsizei depth,
                                 GLenum format, GLenum type, const void* pixels) {
    context.gl.TextureSubImage3DEXT(texture_on(context, unit, target), target, level, x, y, z,
                                    width, height, depth, format, type, pixels);
}

/// Mesa looks at a stage's first subroutine uniform even if there is none.
void wrap::UniformSubroutinesuiv(Context& context, GLenum stage, GLsizei count,
                                 const GLuint* indices) {
    if (count == 0) {
        const Unobserved unobserved(context);
        GLuint first = 0;
        context.gl.GetUniformSubroutineuiv(stage, 0, &first);
        if (context.errors.drain() == GL_INVALID_VALUE) return;
    }
    context.gl.UniformSubroutinesuiv(stage, count, indices);
}

void wrap::InvalidateTexSubImage(Context& context, GLuint texture, GLint level, GLint x, GLint y,
                                 GLint z, GLsizei width, GLsizei height, GLsizei depth) {
    if (context.gl.IsTexture(texture) == GL_FALSE) throw Refusal{GL_INVALID_VALUE};
    // Mesa goes on after a level that is out of range. Where there is no image, this call is as
    // good.
    const auto has_image = [&] {
        const Unobserved unobserved(context);
        return Subject{GL_NONE, texture}.level_parameter(context, level, GL_TEXTURE_WIDTH) != 0;
    };
    if (context.capabilities.has("GL_ARB_direct_state_access") && !has_image())
        return context.gl.InvalidateTexImage(texture, level);
    context.gl.InvalidateTexSubImage(texture, level, x, y, z, width, height, depth);
}

void wrap::VertexArrayMultiTexCoordOffsetEXT(Context& context, GLuint array, GLuint buffer,
                                             GLenum unit, GLint size, GLenum type, GLsizei stride,
                                             GLintptr offset) {
    if (unit - GL_TEXTURE0 >= kTexCoordArrayCount) throw Refusal{GL_INVALID_OPERATION};
    context.gl.VertexArrayMultiTexCoordOffsetEXT(array, buffer, unit, size, type, stride, offset);
    context.arrays.reshaped(array);
}

/// Mesa writes every counter's result, whatever the room.
void wrap::GetPerfMonitorCounterDataAMD(Context& context, GLuint monitor, GLenum name, GLsizei room,
                                        GLuint* data, GLint* written) {
    require_count(room);
    GLuint needed = 0;
    if (name == GL_PERFMON_RESULT_AMD) {
        const Unobserved unobserved(context);
        context.gl.GetPerfMonitorCounterDataAMD(monitor, GL_PERFMON_RESULT_SIZE_AMD, sizeof(needed),
                                                &needed, nullptr);
    }
    // It also does so if the result has come in since it said that there was none.
    if (name == GL_PERFMON_RESULT_AMD && needed == 0) name = GL_PERFMON_RESULT_SIZE_AMD;
    std::vector<GLuint> all(needed / sizeof(GLuint) + 1);
    context.gl.GetPerfMonitorCounterDataAMD(monitor, name, room, all.data(), written);
    *written = std::min<GLint>({*written, room, static_cast<GLint>(all.size() * sizeof(GLuint))});
    std::memcpy(data, all.data(), *written);
}

void wrap::Map1f(Context& context, GLenum target, GLfloat from, GLfloat to, GLint stride,
                 GLint order, const GLfloat* points) {
    order = checked_order(target, map1_count(target, stride, order), order);
    context.gl.Map1f(target, from, to, stride, order, points);
}

void wrap::Map1d(Context& context, GLenum target, GLdouble from, GLdouble to, GLint stride,
                 GLint order, const GLdouble* points) {
    order = checked_order(target, map1_count(target, stride, order), order);
    context.gl.Map1d(target, from, to, stride, order, points);
}

void wrap::Map2f(Context& context, GLenum target, GLfloat u1, GLfloat u2, GLint u_stride,
                 GLint u_order, GLfloat v1, GLfloat v2, GLint v_stride, GLint v_order,
                 const GLfloat* points) {
    const Size count = map2_count(target, u_stride, u_order, v_stride, v_order);
    context.gl.Map2f(target, u1, u2, u_stride, checked_order(target, count, u_order), v1, v2,
                     v_stride, checked_order(target, count, v_order), points);
}

void wrap::Map2d(Context& context, GLenum target, GLdouble u1, GLdouble u2, GLint u_stride,
                 GLint u_order, GLdouble v1, GLdouble v2, GLint v_stride, GLint v_order,
                 const GLdouble* points) {
    const Size count = map2_count(target, u_stride, u_order, v_stride, v_order);
    context.gl.Map2d(target, u1, u2, u_stride, checked_order(target, count, u_order), v1, v2,
                     v_stride, checked_order(target, count, v_order), points);
}

}  // namespace goldpipe::host
