// Queries that a shader's or a program's reflection answers. Whatever it cannot answer, which
// includes every query that fails, goes to the host.
#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/programs.h"
#include "transport/api/word_list.h"

namespace goldpipe::guest {
namespace {

void copy_text(std::string_view text, GLsizei capacity, GLsizei* length, GLchar* destination) {
    std::size_t copied = 0;
    if (capacity > 0 && destination != nullptr) {
        copied = text.copy(destination, capacity - 1);
        destination[copied] = '\0';
    }
    if (length != nullptr) *length = static_cast<GLsizei>(copied);
}

bool copy_property(const Reflection* reflection, GLenum name, GLint* value) {
    const std::optional<GLint> known =
        reflection != nullptr ? reflection->property(name) : std::nullopt;
    if (known && value != nullptr) *value = *known;
    return known.has_value();
}

std::shared_ptr<const Reflection> linked(Context& context, GLuint program) {
    auto reflection = reflect_program(context, program);
    return reflection && reflection->is_linked() ? reflection : nullptr;
}

template <auto Encode>
void get_log(Context& context, const std::shared_ptr<const Reflection>& reflection, GLuint object,
             GLsizei capacity, GLsizei* length, GLchar* log) {
    if (!reflection || capacity < 0) return Encode(context, object, capacity, length, log);
    copy_text(reflection->log, capacity, length, log);
}

template <auto Encode, Variables Reflection::*List>
void get_variable(Context& context, GLuint program, GLuint index, GLsizei capacity, GLsizei* length,
                  GLint* size, GLenum* type, GLchar* name) {
    const auto reflection = linked(context, program);
    if (!reflection || capacity < 0 || index >= (*reflection.*List).all().size()) {
        return Encode(context, program, index, capacity, length, size, type, name);
    }
    const Variables::Variable& variable = (*reflection.*List).all()[index];
    copy_text(variable.name, capacity, length, name);
    if (size != nullptr) *size = variable.size;
    if (type != nullptr) *type = variable.type;
}

template <auto Encode, Variables Reflection::*List>
GLint get_location(Context& context, GLuint program, const GLchar* name) {
    const auto reflection = linked(context, program);
    const std::optional<GLint> known =
        reflection && name != nullptr ? (*reflection.*List).location(name) : std::nullopt;
    return known ? *known : Encode(context, program, name);
}

}  // namespace

// Fetching a reflection waits for the compiler, which asking for GL_COMPLETION_STATUS must not.

void api::GetShaderiv(Context& context, GLuint shader, GLenum name, GLint* value) {
    const bool is_reflected = contains(wire::kShaderProperties, name);
    if (is_reflected && copy_property(reflect_shader(context, shader).get(), name, value)) return;
    encode::GetShaderiv(context, shader, name, value);
}

void api::GetProgramiv(Context& context, GLuint program, GLenum name, GLint* value) {
    const bool is_reflected = contains(wire::kProgramProperties, name);
    if (is_reflected && copy_property(reflect_program(context, program).get(), name, value)) return;
    encode::GetProgramiv(context, program, name, value);
}

void api::GetShaderInfoLog(Context& context, GLuint shader, GLsizei capacity, GLsizei* length,
                           GLchar* log) {
    get_log<encode::GetShaderInfoLog>(context, reflect_shader(context, shader), shader, capacity,
                                      length, log);
}

void api::GetProgramInfoLog(Context& context, GLuint program, GLsizei capacity, GLsizei* length,
                            GLchar* log) {
    get_log<encode::GetProgramInfoLog>(context, reflect_program(context, program), program,
                                       capacity, length, log);
}

void api::GetActiveAttrib(Context& context, GLuint program, GLuint index, GLsizei capacity,
                          GLsizei* length, GLint* size, GLenum* type, GLchar* name) {
    get_variable<encode::GetActiveAttrib, &Reflection::attributes>(
        context, program, index, capacity, length, size, type, name);
}

void api::GetActiveUniform(Context& context, GLuint program, GLuint index, GLsizei capacity,
                           GLsizei* length, GLint* size, GLenum* type, GLchar* name) {
    get_variable<encode::GetActiveUniform, &Reflection::uniforms>(context, program, index, capacity,
                                                                  length, size, type, name);
}

GLint api::GetAttribLocation(Context& context, GLuint program, const GLchar* name) {
    return get_location<encode::GetAttribLocation, &Reflection::attributes>(context, program, name);
}

GLint api::GetUniformLocation(Context& context, GLuint program, const GLchar* name) {
    return get_location<encode::GetUniformLocation, &Reflection::uniforms>(context, program, name);
}

GLuint api::GetUniformBlockIndex(Context& context, GLuint program, const GLchar* name) {
    if (const auto reflection = linked(context, program); reflection && name != nullptr) {
        const std::vector<std::string>& blocks = reflection->uniform_blocks;
        const auto block = std::ranges::find(blocks, std::string_view(name));
        if (block != blocks.end()) return block - blocks.begin();
    }
    return encode::GetUniformBlockIndex(context, program, name);
}

}  // namespace goldpipe::guest
