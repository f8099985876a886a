#include "host_decoder/gl/precision.h"

#include "host_decoder/gl/decoders.h"
#include "host_decoder/gl/highp_source.h"
#include "host_decoder/gl/holds.h"

namespace goldpipe::host {
namespace {

/// GL ES has one for each stage.
constexpr GLsizei kMostShaders = 6;

GLint property(auto get, GLuint object, GLenum name) {
    GLint value = 0;
    get(object, name, &value);
    return value;
}

std::string source_of(const Driver& gl, GLuint shader) {
    std::string source(std::max(property(gl.GetShaderiv, shader, GL_SHADER_SOURCE_LENGTH), 1),
                       '\0');
    GLsizei length = 0;
    gl.GetShaderSource(shader, static_cast<GLsizei>(source.size()), &length, source.data());
    source.resize(std::clamp<std::size_t>(length, 0, source.size()));
    return source;
}

GLuint compile_twin(Context& context, GLuint shader) {
    const Driver& gl = context.gl;
    const Hold store = hold::program_store(context, shader);
    const auto kept = store ? store->compiled_source.load() : nullptr;
    const std::string source = highp_source(kept ? *kept : source_of(gl, shader));
    const GLchar* const text = source.c_str();
    const GLuint twin = gl.CreateShader(property(gl.GetShaderiv, shader, GL_SHADER_TYPE));
    gl.ShaderSource(twin, 1, &text, nullptr);
    gl.CompileShader(twin);
    return twin;
}

void exchange(const Driver& gl, GLuint program, std::span<const GLuint> olds,
              std::span<const GLuint> news) {
    for (const GLuint shader : olds) gl.DetachShader(program, shader);
    for (const GLuint shader : news) gl.AttachShader(program, shader);
}

GLint bits_of(const Driver& gl, GLenum type) {
    std::array<GLint, 2> range{};
    GLint precision = 0;
    gl.GetShaderPrecisionFormat(GL_FRAGMENT_SHADER, type, range.data(), &precision);
    return range[1] + precision;
}

}  // namespace

void relink_in_highp(Context& context, GLuint program) {
    if (!context.raises_precision) return;
    const Driver& gl = context.gl;
    const Unobserved unobserved(context);
    // A pipeline has to refuse two programs whose variables differ in precision.
    if (property(gl.GetProgramiv, program, GL_LINK_STATUS) != GL_TRUE ||
        property(gl.GetProgramiv, program, GL_PROGRAM_SEPARABLE) == GL_TRUE) {
        return;
    }
    std::vector<GLuint> shaders(kMostShaders);
    GLsizei count = 0;
    gl.GetAttachedShaders(program, kMostShaders, &count, shaders.data());
    shaders.resize(std::clamp(count, 0, kMostShaders));
    std::vector<GLuint> twins(shaders.size());
    std::ranges::transform(shaders, twins.begin(),
                           [&](GLuint shader) { return compile_twin(context, shader); });

    // A shader that has been deleted lives only for as long as it is attached to something.
    const GLuint keeper = gl.CreateProgram();
    exchange(gl, keeper, {}, shaders);
    exchange(gl, program, shaders, twins);
    gl.LinkProgram(program);
    exchange(gl, program, twins, shaders);
    if (property(gl.GetProgramiv, program, GL_LINK_STATUS) != GL_TRUE) gl.LinkProgram(program);
    gl.DeleteProgram(keeper);
    for (const GLuint twin : twins) gl.DeleteShader(twin);
}

void keep_compiled_source(Context& context, Store& shader) {
    if (!context.raises_precision || shader.compiled_source.load()) return;
    const Unobserved unobserved(context);
    shader.compiled_source =
        std::make_shared<const std::string>(source_of(context.gl, shader.name));
}

void decode::RaisePrecision(Context& context, Call& /*call*/) {
    if (!context.kind.is_es() || context.kind.is_es1()) return;
    const Unobserved unobserved(context);
    const Driver& gl = context.gl;
    context.raises_precision = bits_of(gl, GL_LOW_FLOAT) < bits_of(gl, GL_HIGH_FLOAT) ||
                               bits_of(gl, GL_LOW_INT) < bits_of(gl, GL_HIGH_INT);
}

void wrap::GetShaderPrecisionFormat(Context& context, GLenum stage, GLenum type, GLint* range,
                                    GLint* precision) {
    if (context.raises_precision) {
        if (type == GL_LOW_FLOAT || type == GL_MEDIUM_FLOAT) type = GL_HIGH_FLOAT;
        if (type == GL_LOW_INT || type == GL_MEDIUM_INT) type = GL_HIGH_INT;
    }
    context.gl.GetShaderPrecisionFormat(stage, type, range, precision);
}

}  // namespace goldpipe::host
