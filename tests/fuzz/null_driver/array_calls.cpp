// The null driver's vertex arrays. It keeps whatever pointer it is given, and follows it at a draw.
#include "tests/fuzz/null_driver/own_calls.h"
#include "tests/fuzz/null_driver/touches.h"

namespace goldpipe::null {
namespace {

constexpr GLuint kAttributes = 16;
constexpr GLuint kCoordinateUnits = 8;

void point(GLuint key, GLint size, GLenum type, GLsizei stride, const void* pointer) {
    Context& context = current();
    const GLuint buffer = context.get(GL_ARRAY_BUFFER_BINDING);
    const bool has_object = context.get(GL_VERTEX_ARRAY_BINDING) != 0;
    if (fails(vertex_size(size, type) == 0 || stride < 0 ||
              (has_object ? buffer == 0 && pointer != nullptr : context.kind.is_core())))
        return;
    Array& array = context.array_object().arrays[key];
    array = {array.is_enabled, size, type, stride, buffer, array.divisor, pointer};
}

/// One that nothing reads, with an error, if there is no such attribute.
Array& attribute(GLuint index, ArrayObject& object = current().array_object()) {
    static Array none;
    return fails(index >= kAttributes) ? none : object.arrays[index];
}

}  // namespace

void own::BindVertexArray(GLuint array) {
    if (!fails(array == host::kUnknownName))
        current().integers[GL_VERTEX_ARRAY_BINDING] = static_cast<GLint>(array);
}

void own::DeleteVertexArrays(GLsizei count, const GLuint* arrays) {
    if (fails(count < 0)) return;
    for (const GLuint name : std::span(arrays, count)) {
        if (name != 0) current().array_objects.erase(name);
        if (static_cast<GLuint>(current().get(GL_VERTEX_ARRAY_BINDING)) == name) BindVertexArray(0);
    }
}

void own::ClientActiveTexture(GLenum unit) {
    if (!fails(unit - GL_TEXTURE0 >= kCoordinateUnits))
        current().integers[GL_CLIENT_ACTIVE_TEXTURE] = static_cast<GLint>(unit);
}

void own::PrimitiveRestartIndex(GLuint index) {
    current().integers[GL_PRIMITIVE_RESTART_INDEX] = static_cast<GLint>(index);
}

void own::EnableVertexAttribArray(GLuint index) {
    attribute(index).is_enabled = true;
}

void own::DisableVertexAttribArray(GLuint index) {
    attribute(index).is_enabled = false;
}

void own::EnableVertexArrayAttrib(GLuint array, GLuint index) {
    attribute(index, current().array_objects[array]).is_enabled = true;
}

void own::VertexAttribDivisor(GLuint index, GLuint divisor) {
    attribute(index).divisor = divisor;
}

void own::BindVertexBuffer(GLuint index, GLuint buffer, GLintptr offset, GLsizei stride) {
    if (fails(buffer == host::kUnknownName || offset < 0 || stride < 0)) return;
    Array& array = attribute(index);
    array.buffer = buffer;
    array.pointer = reinterpret_cast<const void*>(offset);
}

void own::VertexArrayElementBuffer(GLuint array, GLuint buffer) {
    if (!fails(buffer == host::kUnknownName)) current().array_objects[array].elements = buffer;
}

void own::GetVertexAttribiv(GLuint index, GLenum name, GLint* values) {
    const Array& array = attribute(index);
    switch (name) {
    case GL_VERTEX_ATTRIB_ARRAY_ENABLED: *values = array.is_enabled; break;
    case GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING: *values = static_cast<GLint>(array.buffer); break;
    case GL_VERTEX_ATTRIB_ARRAY_DIVISOR: *values = static_cast<GLint>(array.divisor); break;
    default:
        if (!fails(is_bad_enum(name))) answer(name, values);
    }
}

void own::VertexAttribPointer(GLuint index, GLint size, GLenum type, GLboolean /*normalized*/,
                              GLsizei stride, const void* pointer) {
    VertexAttribIPointer(index, size, type, stride, pointer);
}

void own::VertexAttribIPointer(GLuint index, GLint size, GLenum type, GLsizei stride,
                               const void* pointer) {
    if (!fails(index >= kAttributes)) point(index, size, type, stride, pointer);
}

void own::VertexAttribLPointer(GLuint index, GLint size, GLenum type, GLsizei stride,
                               const void* pointer) {
    if (!fails(type != GL_DOUBLE)) VertexAttribIPointer(index, size, type, stride, pointer);
}

void own::VertexPointer(GLint size, GLenum type, GLsizei stride, const void* pointer) {
    point(GL_VERTEX_ARRAY, size, type, stride, pointer);
}

void own::ColorPointer(GLint size, GLenum type, GLsizei stride, const void* pointer) {
    point(GL_COLOR_ARRAY, size, type, stride, pointer);
}

void own::SecondaryColorPointer(GLint size, GLenum type, GLsizei stride, const void* pointer) {
    point(GL_SECONDARY_COLOR_ARRAY, size, type, stride, pointer);
}

void own::TexCoordPointer(GLint size, GLenum type, GLsizei stride, const void* pointer) {
    const GLuint unit = current().get(GL_CLIENT_ACTIVE_TEXTURE, GL_TEXTURE0) - GL_TEXTURE0;
    point(GL_TEXTURE_COORD_ARRAY | unit << 16, size, type, stride, pointer);
}

void own::NormalPointer(GLenum type, GLsizei stride, const void* pointer) {
    point(GL_NORMAL_ARRAY, 3, type, stride, pointer);
}

void own::PointSizePointerOES(GLenum type, GLsizei stride, const void* pointer) {
    point(GL_POINT_SIZE_ARRAY_OES, 1, type, stride, pointer);
}

void own::FogCoordPointer(GLenum type, GLsizei stride, const void* pointer) {
    point(GL_FOG_COORD_ARRAY, 1, type, stride, pointer);
}

void own::IndexPointer(GLenum type, GLsizei stride, const void* pointer) {
    point(GL_INDEX_ARRAY, 1, type, stride, pointer);
}

void own::EdgeFlagPointer(GLsizei stride, const void* pointer) {
    point(GL_EDGE_FLAG_ARRAY, 1, GL_UNSIGNED_BYTE, stride, pointer);
}

void own::MultiDrawArrays(GLenum /*mode*/, const GLint* firsts, const GLsizei* counts,
                          GLsizei count) {
    for (GLsizei i = 0; i < count; ++i) draw({counts[i], GL_NONE, nullptr, firsts[i]});
}

void own::MultiDrawElements(GLenum mode, const GLsizei* counts, GLenum type,
                            const void* const* indices, GLsizei count) {
    MultiDrawElementsBaseVertex(mode, counts, type, indices, count, nullptr);
}

void own::MultiDrawElementsBaseVertex(GLenum /*mode*/, const GLsizei* counts, GLenum type,
                                      const void* const* indices, GLsizei count,
                                      const GLint* bases) {
    for (GLsizei i = 0; i < count; ++i)
        draw({counts[i], type, indices[i], bases != nullptr ? bases[i] : 0});
}

}  // namespace goldpipe::null
