// Everything that a guest may come to ask about a context, a shader or a program, in one reply.
#include "host_decoder/gl/reflection.h"

#include <algorithm>

#include "host_decoder/gl/call.h"
#include "host_decoder/gl/decoders.h"
#include "host_decoder/gl/query_sizes.h"
#include "transport/api/word_list.h"

namespace goldpipe::host {
namespace {

using GetProperty = void (*)(GLuint, GLenum, GLint*);
using GetLog = void (*)(GLuint, GLsizei, GLsizei*, GLchar*);
using GetVariable = void (*)(GLuint, GLuint, GLsizei, GLsizei*, GLint*, GLenum*, GLchar*);
using GetLocation = GLint (*)(GLuint, const GLchar*);

/// What glGetShaderiv or glGetProgramiv says of an object, for those names that it accepts.
class Properties {
public:
    Properties(const Unobserved& unobserved, GetProperty get, GLuint object,
               std::span<const GLenum> names) {
        for (const GLenum name : names) {
            GLint value = 0;
            get(object, name, &value);
            if (!unobserved.failed()) values_.push_back({static_cast<EGLint>(name), value});
        }
    }

    GLint operator[](EGLint name) const {
        for (const wire::Attribute& each : values_) {
            if (each.name == name) return each.value;
        }
        return 0;
    }

    [[nodiscard]] std::span<const wire::Attribute> all() const { return values_; }

private:
    std::vector<wire::Attribute> values_;
};

/// Calls `get(capacity, length, characters)`.
template <typename Get>
std::string fetch_text(GLint capacity, Get get) {
    std::string text(std::max(capacity, 1), '\0');
    GLsizei length = 0;
    get(static_cast<GLsizei>(text.size()), &length, text.data());
    text.resize(length);
    return text;
}

std::string fetch_log(GetLog get, GLuint object, const Properties& properties) {
    return fetch_text(properties[GL_INFO_LOG_LENGTH], std::bind_front(get, object));
}

using wire::ActiveVariable;

ActiveVariable fetch_variable(GLuint program, GLint index, GLint longest_name, GetVariable get,
                              GetLocation locate) {
    ActiveVariable variable{};
    auto& [shape, name, locations] = variable;
    name = fetch_text(longest_name, [&](GLsizei capacity, GLsizei* length, GLchar* text) {
        get(program, index, capacity, length, &variable.shape.size, &variable.shape.type, text);
    });

    locations.push_back(locate(program, name.c_str()));
    if (name.ends_with("[0]") && locations.front() >= 0) {
        const std::string stem = name.substr(0, name.size() - 2);
        for (GLint element = 1; element < shape.size; ++element)
            locations.push_back(locate(program, (stem + std::to_string(element) + ']').c_str()));
    }
    return variable;
}

std::vector<ActiveVariable> list_variables(GLuint program, GLint count, GLint longest_name,
                                           GetVariable get, GetLocation locate) {
    std::vector<ActiveVariable> list(std::max(count, 0));
    for (GLint index = 0; index < count; ++index)
        list[index] = fetch_variable(program, index, longest_name, get, locate);
    return list;
}

std::vector<std::string> list_blocks(const Driver& gl, GLuint program,
                                     const Properties& properties) {
    std::vector<std::string> list(std::max(properties[GL_ACTIVE_UNIFORM_BLOCKS], 0));
    for (std::size_t index = 0; index < list.size(); ++index) {
        list[index] = fetch_text(properties[GL_ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH],
                                 std::bind_front(gl.GetActiveUniformBlockName, program, index));
    }
    return list;
}

std::string text_of(const GLubyte* text) {
    return text != nullptr ? reinterpret_cast<const char*>(text) : "";
}

std::string context_string(const Context& context, GLenum name) {
    return name == GL_EXTENSIONS ? join_words(context.capabilities.extensions())
                                 : text_of(context.gl.GetString(name));
}

}  // namespace

bool has_uniform_at(const Driver& gl, GLuint program, GLint location) {
    GLint count = 0;
    GLint longest_name = 0;
    gl.GetProgramiv(program, GL_ACTIVE_UNIFORMS, &count);
    gl.GetProgramiv(program, GL_ACTIVE_UNIFORM_MAX_LENGTH, &longest_name);
    for (GLint index = 0; index < count && location >= 0; ++index) {
        const ActiveVariable uniform = fetch_variable(program, index, longest_name,
                                                      gl.GetActiveUniform, gl.GetUniformLocation);
        if (std::ranges::count(uniform.locations, location) != 0) return true;
    }
    return false;
}

void decode::DescribeContext(Context& context, Call& call) {
    const Unobserved unobserved(context);
    std::array<std::string, wire::kContextStrings.size()> strings;
    for (std::size_t i = 0; i < strings.size(); ++i)
        strings[i] = context_string(context, wire::kContextStrings[i]);
    answer::DescribeContext(call, unobserved.outcome(), context.kind.version, strings);
}

void decode::DescribeKind(Context& context, Call& call) {
    answer::DescribeKind(call, context.outcome(), context.kind);
}

void decode::FetchString(Context& context, Call& call, GLenum name, std::int64_t index) {
    // The driver's own list has what the pipe leaves out.
    if (name == GL_EXTENSIONS) throw Refusal{GL_INVALID_ENUM};
    context.errors.latch();
    const std::string text =
        text_of(index < 0 ? context.gl.GetString(name) : context.gl.GetStringi(name, index));
    answer::FetchString(call, context.outcome(), text);
}

void decode::FetchState(Context& context, Call& call, std::span<const GLenum> names) {
    const Unobserved unobserved(context);
    std::vector<wire::StateValue> values;
    for (const GLenum name : names) {
        // Only a name that the table has is sure to write no more than its count.
        if (!is_known_enum(name) || query_count(context, name) > 4) continue;
        std::array<GLint, 20> integers{};
        std::array<GLfloat, 20> floats{};
        context.gl.GetIntegerv(name, integers.data());
        context.gl.GetFloatv(name, floats.data());
        if (unobserved.failed()) continue;

        wire::StateValue& value = values.emplace_back(wire::StateValue{name});
        std::copy_n(integers.begin(), value.integers.size(), value.integers.begin());
        std::copy_n(floats.begin(), value.floats.size(), value.floats.begin());
    }
    answer::FetchState(call, unobserved.outcome(), values);
}

void decode::ReflectShader(Context& context, Call& call, GuestName name) {
    const GLuint shader = context.objects.find(ObjectKind::kProgram, name);
    if (context.kind.is_es1()) throw Refusal{GL_INVALID_OPERATION};

    const Unobserved unobserved(context);
    const Properties properties(unobserved, context.gl.GetShaderiv, shader,
                                wire::kShaderProperties);
    answer::ReflectShader(call, unobserved.outcome(), properties.all(),
                          fetch_log(context.gl.GetShaderInfoLog, shader, properties));
}

void decode::ReflectProgram(Context& context, Call& call, GuestName name) {
    const GLuint program = context.objects.find(ObjectKind::kProgram, name);
    if (context.kind.is_es1()) throw Refusal{GL_INVALID_OPERATION};

    const Unobserved unobserved(context);
    const Driver& gl = context.gl;
    const Properties properties(unobserved, gl.GetProgramiv, program, wire::kProgramProperties);
    const std::vector<std::byte> binary = std::move(context.new_binaries[program]);
    context.new_binaries.erase(program);
    answer::ReflectProgram(call, unobserved.outcome(), properties.all(),
                           fetch_log(gl.GetProgramInfoLog, program, properties),
                           list_variables(program, properties[GL_ACTIVE_ATTRIBUTES],
                                          properties[GL_ACTIVE_ATTRIBUTE_MAX_LENGTH],
                                          gl.GetActiveAttrib, gl.GetAttribLocation),
                           list_variables(program, properties[GL_ACTIVE_UNIFORMS],
                                          properties[GL_ACTIVE_UNIFORM_MAX_LENGTH],
                                          gl.GetActiveUniform, gl.GetUniformLocation),
                           list_blocks(gl, program, properties), binary);
}

}  // namespace goldpipe::host
