// The null driver's errors, strings, switches, modes and objects.
#include <algorithm>

#include "tests/fuzz/null_driver/own_calls.h"
#include "tests/fuzz/null_driver/touches.h"
#include "transport/api/array_slots.h"
#include "transport/api/pixel_layout.h"
#include "transport/api/tables.h"
#include "transport/api/targets.h"
#include "transport/api/word_list.h"

namespace goldpipe::null {
namespace {

constexpr GLuint kUnits = 16;

const GLubyte* bytes_of(const char* text) {
    return reinterpret_cast<const GLubyte*>(text);
}

struct Extensions {
    /// With one more, that the pipe does not carry.
    explicit Extensions(std::span<const KnownExtension> known) : names{"GL_NULL_unknown"} {
        for (const KnownExtension& each : known) names.emplace_back(each.name);
        joined = join_words(names);
    }

    std::vector<std::string> names;
    std::string joined;
};

const Extensions& extensions() {
    static constexpr std::array<KnownExtension, 3> kOfEs1{
        {{"GL_OES_framebuffer_object"}, {"GL_OES_mapbuffer"}, {"GL_OES_point_size_array"}}};
    static const std::array kLists{Extensions(kOfEs1), Extensions(kEsExtensions),
                                   Extensions(kDesktopExtensions)};
    return kLists[current().kind.is_es1() ? 0 : current().kind.is_es() ? 1 : 2];
}

/// The fixed functions' array that a switch or a query is about.
Array* named_array(GLenum name, GLenum NamedArray::*field) {
    const auto* const array = std::ranges::find(kNamedArrays, name, field);
    if (array == kNamedArrays.end() || !current().kind.has_fixed_function()) return nullptr;
    const GLuint unit = array->name == GL_TEXTURE_COORD_ARRAY
                            ? current().get(GL_CLIENT_ACTIVE_TEXTURE, GL_TEXTURE0) - GL_TEXTURE0
                            : 0;
    return &current().array_object().arrays[array->name | unit << 16];
}

void set_switch(GLenum name, bool is_on) {
    if (fails(is_bad_enum(name))) return;
    if (Array* const array = named_array(name, &NamedArray::name)) {
        array->is_enabled = is_on;
    } else if (name == GL_PRIMITIVE_RESTART || name == GL_PRIMITIVE_RESTART_FIXED_INDEX ||
               name == GL_DEBUG_OUTPUT || name == GL_SCISSOR_TEST ||
               name == GL_RASTERIZER_DISCARD) {
        current().integers[name] = is_on;
    }
}

void keep(std::span<std::byte>& kept, GLsizei size, void* buffer) {
    if (!fails(size < 0 || buffer == nullptr ||
               current().get(GL_RENDER_MODE, GL_RENDER) != GL_RENDER))
        kept = {static_cast<std::byte*>(buffer), size * sizeof(GLuint)};
}

}  // namespace

GLenum own::GetError() {
    return fails(false) ? GL_NO_ERROR : std::exchange(current().error, GL_NO_ERROR);
}

GLenum own::GetGraphicsResetStatus() {
    return GL_NO_ERROR;
}

const GLubyte* own::GetString(GLenum name) {
    const ContextKind kind = current().kind;
    if (name == GL_EXTENSIONS) return bytes_of(extensions().joined.c_str());
    if (name != GL_VERSION) return bytes_of(current().device.renderer);
    if (kind.is_desktop())
        return bytes_of(kind.version == 31 ? "3.1" : kind.version == 21 ? "2.1" : "4.6");
    return bytes_of(kind.is_es1()        ? "OpenGL ES-CM 1.1"
                    : kind.version == 20 ? "OpenGL ES 2.0"
                                         : "OpenGL ES 3.2");
}

const GLubyte* own::GetStringi(GLenum /*name*/, GLuint index) {
    return fails(index >= extensions().names.size()) ? nullptr
                                                     : bytes_of(extensions().names[index].c_str());
}

void own::GetIntegerv(GLenum name, GLint* values) {
    if (fails(is_bad_enum(name))) return;
    if (name == GL_NUM_EXTENSIONS) {
        *values = static_cast<GLint>(extensions().names.size());
    } else if (name == GL_CONTEXT_PROFILE_MASK) {
        *values = current().kind.is_core() ? GL_CONTEXT_CORE_PROFILE_BIT : 0;
    } else if (const Array* const array = named_array(name, &NamedArray::buffer_query)) {
        *values = static_cast<GLint>(array->buffer);
    } else {
        answer(name, values);
    }
}

void own::Enable(GLenum name) {
    set_switch(name, true);
}

void own::Disable(GLenum name) {
    set_switch(name, false);
}

void own::EnableClientState(GLenum array) {
    set_switch(array, true);
}

void own::DisableClientState(GLenum array) {
    set_switch(array, false);
}

GLboolean own::IsEnabled(GLenum name) {
    if (fails(is_bad_enum(name))) return GL_FALSE;
    const Array* const array = named_array(name, &NamedArray::name);
    return array != nullptr ? array->is_enabled : current().get(name) != 0;
}

void own::PixelStorei(GLenum name, GLint value) {
    const bool is_alignment = name == GL_PACK_ALIGNMENT || name == GL_UNPACK_ALIGNMENT;
    if (fails(is_bad_enum(name) || value < 0 ||
              (is_alignment && (value > 8 || !std::has_single_bit(1U * value)))))
        return;
    current().integers[name] = value;
}

void own::ReadBuffer(GLenum buffer) {
    if (!fails(buffer > 0xffff)) current().integers[GL_READ_BUFFER] = static_cast<GLint>(buffer);
}

void own::Begin(GLenum mode) {
    if (!fails(mode > GL_PATCHES) && current().get(GL_LIST_MODE) != GL_COMPILE)
        current().is_in_primitive = true;
}

void own::End() {
    current().is_in_primitive = false;
}

void own::NewList(GLuint list, GLenum mode) {
    if (fails(list == 0 || current().get(GL_LIST_INDEX) != 0)) return;
    current().integers[GL_LIST_INDEX] = static_cast<GLint>(list);
    current().integers[GL_LIST_MODE] = static_cast<GLint>(mode);
}

void own::EndList() {
    if (!fails(current().get(GL_LIST_INDEX) == 0))
        current().integers[GL_LIST_INDEX] = current().integers[GL_LIST_MODE] = 0;
}

void own::SelectBuffer(GLsizei size, GLuint* buffer) {
    keep(current().selection, size, buffer);
}

void own::FeedbackBuffer(GLsizei size, GLenum /*type*/, GLfloat* buffer) {
    keep(current().feedback, size, buffer);
}

GLint own::RenderMode(GLenum mode) {
    Context& context = current();
    if (fails(mode < GL_RENDER || mode > GL_SELECT)) return 0;
    for (const std::span<std::byte> kept : {context.selection, context.feedback})
        write_bytes(kept.data(), kept.size());
    return std::exchange(context.integers[GL_RENDER_MODE], mode) > GL_RENDER ? 1 : 0;
}

void own::DebugMessageCallback(GLDEBUGPROC callback, const void* argument) {
    current().debug_callback = callback;
    current().debug_argument = argument;
    current().integers[GL_DEBUG_OUTPUT] = GL_TRUE;
}

GLuint own::GetDebugMessageLog(GLuint count, GLsizei room, GLenum* sources, GLenum* types,
                               GLuint* ids, GLenum* severities, GLsizei* lengths, GLchar* text) {
    if (fails(room < 0 && text != nullptr)) return 0;
    for (GLuint* const each : {sources, types, ids, severities}) write(each, count);
    write(lengths, count);
    write_text(text, room);
    return count;
}

void own::ActiveTexture(GLenum unit) {
    if (!fails(unit - GL_TEXTURE0 >= kUnits))
        current().integers[GL_ACTIVE_TEXTURE] = static_cast<GLint>(unit);
}

void own::BindTexture(GLenum target, GLuint texture) {
    Context& context = current();
    const std::optional<std::size_t> place = find_target(kTextureTargets, target);
    if (fails(!place || texture == host::kUnknownName)) return;
    if (fails(texture != 0 &&
              context.shared->texture_targets.emplace(texture, target).first->second != target))
        return;
    context.textures[{kTextureTargets[*place].query, context.get(GL_ACTIVE_TEXTURE, GL_TEXTURE0)}] =
        texture;
}

void own::BindFramebuffer(GLenum target, GLuint framebuffer) {
    if (fails(is_bad_enum(target) || framebuffer == host::kUnknownName)) return;
    const auto name = static_cast<GLint>(framebuffer);
    if (target != GL_READ_FRAMEBUFFER) current().integers[GL_DRAW_FRAMEBUFFER_BINDING] = name;
    if (target != GL_DRAW_FRAMEBUFFER) current().integers[GL_READ_FRAMEBUFFER_BINDING] = name;
}

void own::BindRenderbuffer(GLenum target, GLuint renderbuffer) {
    if (!fails(target != GL_RENDERBUFFER || renderbuffer == host::kUnknownName))
        current().integers[GL_RENDERBUFFER_BINDING] = static_cast<GLint>(renderbuffer);
}

/// As Mesa, it tells a texture's target only in the core profile.
void own::GetTextureParameteriv(GLuint texture, GLenum name, GLint* values) {
    if (fails(is_bad_enum(name) || (name == GL_TEXTURE_TARGET && !current().kind.is_core())))
        return;
    if (name != GL_TEXTURE_TARGET) return answer(name, values);
    *values = static_cast<GLint>(current().shared->texture_targets[texture]);
}

GLuint own::CreateShader(GLenum type) {
    return fails(is_bad_enum(type)) ? 0
                                    : *current().shared->shaders.insert(result<GLuint>(true)).first;
}

GLuint own::CreateProgram() {
    return *current().shared->programs.insert(result<GLuint>(true)).first;
}

/// Every other one is taken to be in use.
void own::DeleteProgram(GLuint program) {
    if (!fails(!current().shared->programs.contains(program)) && program % 2 == 0)
        current().shared->programs.erase(program);
}

GLboolean own::IsShader(GLuint shader) {
    return current().shared->shaders.contains(shader);
}

GLboolean own::IsProgram(GLuint program) {
    return current().shared->programs.contains(program);
}

void own::GetShaderPrecisionFormat(GLenum /*stage*/, GLenum type, GLint* range, GLint* precision) {
    if (fails(type < GL_LOW_FLOAT || type > GL_HIGH_INT)) return;
    range[0] = range[1] = *precision = type == GL_HIGH_FLOAT ? 23 : 10;
}

void own::ShaderSource(GLuint shader, GLsizei count, const GLchar* const* texts,
                       const GLint* /*lengths*/) {
    if (fails(count < 0 || shader == host::kUnknownName)) return;
    current().source.clear();
    for (const GLchar* const text : std::span(texts, count)) current().source += text;
}

void own::GetShaderiv(GLuint shader, GLenum name, GLint* value) {
    if (fails(is_bad_enum(name) || shader == host::kUnknownName)) return;
    if (name != GL_SHADER_SOURCE_LENGTH) return answer(name, value);
    *value = static_cast<GLint>(current().source.size() + 1);
}

void own::GetShaderSource(GLuint shader, GLsizei room, GLsizei* length, GLchar* text) {
    if (fails(room < 0 || shader == host::kUnknownName) || room == 0) return;
    const std::size_t size = current().source.copy(text, room - 1);
    text[size] = '\0';
    if (length != nullptr) *length = static_cast<GLsizei>(size);
}

void own::GetActiveUniform(GLuint program, GLuint /*index*/, GLsizei room, GLsizei* length,
                           GLint* size, GLenum* type, GLchar* name) {
    if (fails(room < 0 || program == host::kUnknownName)) return;
    write_text(name, room);
    *length = room > 0 ? static_cast<GLsizei>(std::strlen(name)) : 0;
    *size = kListLength;
    *type = GL_FLOAT;
}

}  // namespace goldpipe::null
