// The null driver's buffers. They have bytes only while they are mapped.
#include "tests/fuzz/null_driver/own_calls.h"
#include "tests/fuzz/null_driver/touches.h"
#include "transport/api/targets.h"

namespace goldpipe::null {
namespace {

constexpr GLenum kPinning = GL_EXTERNAL_VIRTUAL_MEMORY_BUFFER_AMD;

GLenum query_of(GLenum target) {
    const std::optional<std::size_t> place = find_target(kBufferTargets, target);
    return place ? kBufferTargets[*place].query : target == kPinning ? kPinning : GL_NONE;
}

/// Null, with an error, if there is none.
Buffer* bound_to(GLenum target) {
    const GLenum query = query_of(target);
    const GLuint name = query == GL_NONE    ? 0
                        : query == kPinning ? current().get(query)
                                            : value_of(query);
    return fails(name == 0) ? nullptr : &current().shared->buffers[name];
}

}  // namespace

void own::BindBuffer(GLenum target, GLuint buffer) {
    if (fails(query_of(target) == GL_NONE || buffer == host::kUnknownName)) return;
    if (target == GL_ELEMENT_ARRAY_BUFFER) {
        current().array_object().elements = buffer;
    } else {
        current().integers[query_of(target)] = static_cast<GLint>(buffer);
    }
}

/// An array that loses its buffer keeps its offset, which is then a pointer.
void own::DeleteBuffers(GLsizei count, const GLuint* buffers) {
    Context& context = current();
    if (fails(count < 0)) return;
    for (const GLuint name : std::span(buffers, count)) {
        context.shared->buffers.erase(name);
        for (const Target& each : kBufferTargets) {
            if (static_cast<GLuint>(value_of(each.query)) == name) BindBuffer(each.name, 0);
        }
        for (auto& [key, array] : context.array_object().arrays) {
            if (array.buffer == name) array.buffer = 0;
        }
    }
}

void own::BufferData(GLenum target, GLsizeiptr size, const void* data, GLenum /*usage*/) {
    Buffer* const buffer = bound_to(target);
    if (buffer == nullptr || fails(size < 0 || buffer->is_immutable)) return;
    read(data, size);
    *buffer = {size};
}

void own::BufferStorage(GLenum target, GLsizeiptr size, const void* data, GLbitfield /*flags*/) {
    Buffer* const buffer = bound_to(target);
    if (buffer == nullptr || fails(size <= 0 || buffer->is_immutable)) return;
    read(data, size);
    *buffer = {.size = size, .is_immutable = true};
    if (target == kPinning && !current().device.is_gpu)
        buffer->pinned = static_cast<const std::byte*>(data);
}

/// The pinned pages go along, so that the renderer's trial of them succeeds.
void own::CopyBufferSubData(GLenum from, GLenum to, GLintptr /*start*/, GLintptr /*place*/,
                            GLsizeiptr size) {
    const Buffer* const source = bound_to(from);
    Buffer* const copy = bound_to(to);
    if (source != nullptr && copy != nullptr && !fails(size < 0 || size > source->size))
        copy->pinned = source->pinned;
}

void* own::MapBufferRange(GLenum target, GLintptr offset, GLsizeiptr length, GLbitfield access) {
    Buffer* const buffer = bound_to(target);
    if (buffer == nullptr ||
        fails(offset < 0 || length <= 0 || Size(offset) + length > buffer->size ||
              buffer->access != 0 || (access & 3) == 0))
        return nullptr;
    buffer->access = access;
    buffer->mapping = std::vector<std::byte>(length);
    if (buffer->pinned != nullptr) buffer->mapping[0] = *buffer->pinned;
    return buffer->mapping.data();
}

GLboolean own::UnmapBuffer(GLenum target) {
    Buffer* const buffer = bound_to(target);
    if (buffer == nullptr || fails(buffer->access == 0)) return GL_FALSE;
    buffer->access = 0;
    buffer->mapping = std::vector<std::byte>();
    return GL_TRUE;
}

void own::GetBufferPointerv(GLenum target, GLenum /*name*/, void** pointer) {
    if (Buffer* const buffer = bound_to(target)) *pointer = buffer->mapping.data();
}

void own::GetBufferParameteri64v(GLenum target, GLenum name, GLint64* value) {
    const Buffer* const buffer = bound_to(target);
    if (buffer == nullptr) return;
    *value = name == GL_BUFFER_ACCESS_FLAGS ? buffer->access
             : name == GL_BUFFER_MAP_LENGTH ? std::ssize(buffer->mapping)
                                            : buffer->size;
}

void own::GetBufferParameteriv(GLenum target, GLenum name, GLint* value) {
    GLint64 wide = *value;
    GetBufferParameteri64v(target, name, &wide);
    *value = static_cast<GLint>(wide);
}

}  // namespace goldpipe::null
