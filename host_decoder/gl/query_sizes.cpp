#include "host_decoder/gl/query_sizes.h"

#include <algorithm>

#include "host_decoder/gl/call.h"
#include "host_decoder/gl/reflection.h"

namespace goldpipe::host {
namespace {

/// The query that gives the length of a list, or GL_NONE if `name` is not a list.
GLenum length_query(GLenum name) {
    switch (name) {
    case GL_COMPRESSED_TEXTURE_FORMATS: return GL_NUM_COMPRESSED_TEXTURE_FORMATS;
    case GL_PROGRAM_BINARY_FORMATS: return GL_NUM_PROGRAM_BINARY_FORMATS;
    case GL_SHADER_BINARY_FORMATS: return GL_NUM_SHADER_BINARY_FORMATS;
    case GL_SPIR_V_EXTENSIONS: return GL_NUM_SPIR_V_EXTENSIONS;
    default: return GL_NONE;
    }
}

/// Mesa gives the members of a block locations that it tells nobody, and crashes on reading one.
void refuse_hidden_location(const Driver& gl, GLuint program, GLint location) {
    GLint blocks = 0;
    gl.GetProgramiv(program, GL_ACTIVE_UNIFORM_BLOCKS, &blocks);
    if (blocks > 0 && !has_uniform_at(gl, program, location)) throw Refusal{GL_INVALID_OPERATION};
}

}  // namespace

int query_count(Context& context, GLenum name) {
    // Drivers answer for desktop GL's names in ES too.
    if (length_query(name) == GL_NONE) return value_count({Profile::kCompatibility}, name);
    const Unobserved unobserved(context);
    return context.integer(length_query(name));
}

int uniform_count(Context& context, GuestName program, GLint location) {
    // GL cannot be asked for the type at a location. So read the uniform over two different
    // backgrounds: the values that come out the same are those that the driver wrote.
    constexpr int kLargestUniform = 16;
    std::array<GLint, kLargestUniform> over_zeros{};
    std::array<GLint, kLargestUniform> over_ones{};
    over_ones.fill(1);

    const Unobserved unobserved(context);
    const GLuint name = context.objects.find(ObjectKind::kProgram, program);
    refuse_hidden_location(context.gl, name, location);
    context.gl.GetUniformiv(name, location, over_zeros.data());
    context.gl.GetUniformiv(name, location, over_ones.data());
    return static_cast<int>(std::ranges::mismatch(over_zeros, over_ones).in1 - over_zeros.begin());
}

int block_query_count(Context& context, GuestName program, GLuint block, GLenum name) {
    if (name != GL_UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES) return 1;
    const Unobserved unobserved(context);
    GLint count = 0;
    context.gl.GetActiveUniformBlockiv(context.objects.find(ObjectKind::kProgram, program), block,
                                       GL_UNIFORM_BLOCK_ACTIVE_UNIFORMS, &count);
    return count;
}

int counter_query_count(Context& context, GuestName program, GLuint buffer, GLenum name) {
    if (name != GL_ATOMIC_COUNTER_BUFFER_ACTIVE_ATOMIC_COUNTER_INDICES) return 1;
    const Unobserved unobserved(context);
    GLint count = 0;
    context.gl.GetActiveAtomicCounterBufferiv(
        context.objects.find(ObjectKind::kProgram, program), buffer,
        GL_ATOMIC_COUNTER_BUFFER_ACTIVE_ATOMIC_COUNTERS, &count);
    return count;
}

int subroutine_query_count(Context& context, GuestName program, GLenum stage, GLuint uniform,
                           GLenum name) {
    if (name != GL_COMPATIBLE_SUBROUTINES) return 1;
    const Unobserved unobserved(context);
    GLint count = 0;
    context.gl.GetActiveSubroutineUniformiv(context.objects.find(ObjectKind::kProgram, program),
                                            stage, uniform, GL_NUM_COMPATIBLE_SUBROUTINES, &count);
    return count;
}

Size map_query_count(Context& context, GLenum target, GLenum query) {
    if (map_components(target) == 0) throw Refusal{GL_INVALID_ENUM};
    const int dimensions = target >= GL_MAP2_COLOR_4 ? 2 : 1;
    if (query != GL_COEFF)
        return query == GL_DOMAIN ? 2 * dimensions : query == GL_ORDER ? dimensions : 0;
    const Unobserved unobserved(context);
    std::array<GLint, 2> orders{0, 1};
    context.gl.GetMapiv(target, GL_ORDER, orders.data());
    return Size(orders[0]) * orders[1] * map_components(target);
}

int program_string_count(Context& context, GLenum target, std::optional<GLuint> program) {
    const Unobserved unobserved(context);
    GLint length = 0;
    program ? context.gl.GetNamedProgramivEXT(*program, target, GL_PROGRAM_LENGTH_ARB, &length)
            : context.gl.GetProgramivARB(target, GL_PROGRAM_LENGTH_ARB, &length);
    return length;
}

int format_query_count(Context& context, GLenum target, GLenum format, GLenum name, GLsizei room) {
    if (room < 0) throw Refusal{GL_INVALID_VALUE};  // Mesa's 64-bit form copies that many.
    GLint count = 1;
    if (name == GL_SAMPLES) {
        const Unobserved unobserved(context);
        context.gl.GetInternalformativ(target, format, GL_NUM_SAMPLE_COUNTS, 1, &count);
    }
    return std::min(count, room);
}

}  // namespace goldpipe::host
