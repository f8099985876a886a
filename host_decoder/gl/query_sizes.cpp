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
    case GL_SUPPORTED_MULTISAMPLE_MODES_AMD: return GL_NUM_SUPPORTED_MULTISAMPLE_MODES_AMD;
    default: return GL_NONE;
    }
}

/// The same for glGetInternalformativ.
GLenum format_length_query(GLenum name) {
    switch (name) {
    case GL_SAMPLES: return GL_NUM_SAMPLE_COUNTS;
    case GL_SURFACE_COMPRESSION_EXT: return GL_NUM_SURFACE_COMPRESSION_FIXED_RATES_EXT;
    case GL_TILING_TYPES_EXT: return GL_NUM_TILING_TYPES_EXT;
    case GL_VIRTUAL_PAGE_SIZE_X_ARB:
    case GL_VIRTUAL_PAGE_SIZE_Y_ARB:
    case GL_VIRTUAL_PAGE_SIZE_Z_ARB: return GL_NUM_VIRTUAL_PAGE_SIZES_ARB;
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
    const int values_each = name == GL_SUPPORTED_MULTISAMPLE_MODES_AMD ? 3 : 1;
    return values_each * context.integer(length_query(name));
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

int uuid_count(Context& /*context*/, GLenum name) {
    // Mesa would give any other state too, as the bytes in which it happens to keep it.
    if (name != GL_DEVICE_UUID_EXT && name != GL_DRIVER_UUID_EXT) throw Refusal{GL_INVALID_ENUM};
    return GL_UUID_SIZE_EXT;
}

int monitor_info_count(Context& context, GLuint group, GLuint counter, GLenum name) {
    if (name != GL_COUNTER_RANGE_AMD) return sizeof(GLenum);
    const Unobserved unobserved(context);
    GLenum type = GL_NONE;
    context.gl.GetPerfMonitorCounterInfoAMD(group, counter, GL_COUNTER_TYPE_AMD, &type);
    return 2 * (type == GL_UNSIGNED_INT64_AMD ? sizeof(GLuint64) : sizeof(GLuint));
}

int format_query_count(Context& context, GLenum target, GLenum format, GLenum name, GLsizei room) {
    if (room < 0) throw Refusal{GL_INVALID_VALUE};  // Mesa's 64-bit form copies that many.
    GLint count = 1;
    if (const GLenum length = format_length_query(name); length != GL_NONE) {
        const Unobserved unobserved(context);
        context.gl.GetInternalformativ(target, format, length, 1, &count);
    }
    return std::min(count, room);
}

}  // namespace goldpipe::host
