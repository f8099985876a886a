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
    // These belong to extensions that the pipe leaves out, and asking llvmpipe for some crashes it.
    if (name >= GL_NUM_DEVICE_UUIDS_EXT && name <= GL_DEVICE_NODE_MASK_EXT)
        throw Refusal{GL_INVALID_ENUM};
    if (length_query(name) == GL_NONE) return value_count(name);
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

int format_query_count(Context& context, GLenum target, GLenum format, GLenum name, GLsizei room) {
    GLint count = 1;
    if (name == GL_SAMPLES) {
        const Unobserved unobserved(context);
        context.gl.GetInternalformativ(target, format, GL_NUM_SAMPLE_COUNTS, 1, &count);
    }
    return std::min(count, room);
}

}  // namespace goldpipe::host
