// Binding buffers, and filling them.
#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/context.h"

namespace goldpipe::guest {
namespace {

/// From this size on, the guest waits to hear whether the host found the memory.
constexpr GLsizeiptr kDoubtfulSize = GLsizeiptr{256} << 20;

std::shared_ptr<Buffer> find(Context& context, GLuint name) {
    if (name == 0) return nullptr;
    const std::lock_guard lock(context.group->mutex);
    const auto entry = context.group->buffers.find(name);
    return entry != context.group->buffers.end() ? entry->second : nullptr;
}

std::shared_ptr<Buffer> find_or_create(Context& context, GLuint name) {
    if (name == 0) return nullptr;
    const std::lock_guard lock(context.group->mutex);
    std::shared_ptr<Buffer>& buffer = context.group->buffers[name];
    if (!buffer) {
        buffer = std::make_shared<Buffer>(name);
        context.names(ObjectKind::kBuffer).reserve(name);
    }
    return buffer;
}

void expose_to_shaders(Buffer* buffer) {
    if (buffer == nullptr) return;
    const std::lock_guard lock(buffer->mutex);
    buffer->is_shader_writable = true;
    buffer->written_by_host(nullptr);
}

/// Whether glBindBufferRange must succeed, given a positive size.
bool can_bind_indexed(const Context& context, GLenum target, GLuint index, GLintptr offset,
                      GLsizeiptr size) {
    const auto fits = [&](GLenum count_query, GLint alignment) {
        return index < static_cast<GLuint>(context.mirror.integer(count_query)) && offset >= 0 &&
               alignment > 0 && offset % alignment == 0;
    };
    const StateMirror& mirror = context.mirror;
    switch (target) {
    case GL_UNIFORM_BUFFER:
        return fits(GL_MAX_UNIFORM_BUFFER_BINDINGS,
                    mirror.integer(GL_UNIFORM_BUFFER_OFFSET_ALIGNMENT));
    case GL_SHADER_STORAGE_BUFFER:
        return fits(GL_MAX_SHADER_STORAGE_BUFFER_BINDINGS,
                    mirror.integer(GL_SHADER_STORAGE_BUFFER_OFFSET_ALIGNMENT));
    case GL_ATOMIC_COUNTER_BUFFER: return fits(GL_MAX_ATOMIC_COUNTER_BUFFER_BINDINGS, 4);
    case GL_TRANSFORM_FEEDBACK_BUFFER:
        return fits(GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS, 4) && size % 4 == 0 &&
               !context.bound.feedback_may_be_active;
    default: return false;
    }
}

void bound_indexed(Context& context, GLenum target, GLuint name) {
    const std::shared_ptr<Buffer> buffer = find_or_create(context, name);
    context.set_buffer_binding(target, buffer);
    if (const auto position = find_target(kBufferTargets, target); position && buffer)
        buffer->indexed_targets |= 1U << *position;
    if (target != GL_UNIFORM_BUFFER) expose_to_shaders(buffer.get());
}

}  // namespace

void api::BindBuffer(Context& context, GLenum target, GLuint name) {
    const auto send = [&] { encode::BindBuffer(context, target, name); };
    const auto position = find_target(kBufferTargets, target);
    if (!position) return send();
    const bool is_legal = context.mirror.find(kBufferTargets[*position].query) != nullptr;
    // Binding a buffer may also make it, or show what another context has done to it.
    std::shared_ptr<Buffer> known = find(context, name);
    const bool only_binds = is_legal && (name == 0 || known) && !context.group->is_shared;
    if (context.attempt(is_legal, [&] { context.send_setter(only_binds, target, send); }))
        context.set_buffer_binding(target,
                                   known ? std::move(known) : find_or_create(context, name));
}

void api::BindBufferBase(Context& context, GLenum target, GLuint index, GLuint name) {
    if (context.attempt(can_bind_indexed(context, target, index, 0, 0),
                        [&] { encode::BindBufferBase(context, target, index, name); })) {
        bound_indexed(context, target, name);
    }
}

void api::BindBufferRange(Context& context, GLenum target, GLuint index, GLuint name,
                          GLintptr offset, GLsizeiptr size) {
    if (context.attempt(size > 0 && can_bind_indexed(context, target, index, offset, size), [&] {
            encode::BindBufferRange(context, target, index, name, offset, size);
        })) {
        bound_indexed(context, target, name);
    }
}

void api::TexBuffer(Context& context, GLenum target, GLenum format, GLuint name) {
    encode::TexBuffer(context, target, format, name);
    expose_to_shaders(find(context, name).get());
}

void api::TexBufferRange(Context& context, GLenum target, GLenum format, GLuint name,
                         GLintptr offset, GLsizeiptr size) {
    encode::TexBufferRange(context, target, format, name, offset, size);
    expose_to_shaders(find(context, name).get());
}

void api::BufferData(Context& context, GLenum target, GLsizeiptr size, const void* data,
                     GLenum usage) {
    Buffer* const buffer = context.bound_buffer(target);
    if (buffer == nullptr || size < 0)
        return encode::BufferData(context, target, size, nullptr, usage);

    const auto send = [&] { encode::BufferData(context, target, size, data, usage); };
    const bool is_modest = size < kDoubtfulSize;
    const bool is_in_every_version = usage == GL_STATIC_DRAW || usage == GL_DYNAMIC_DRAW;
    if (!(is_in_every_version ? context.attempt(is_modest, send)
                              : context.attempt(is_modest, {Op::kBufferData, usage, 0}, send))) {
        return;
    }

    const std::lock_guard lock(buffer->mutex);
    const bool is_resized = std::exchange(buffer->size, size) != size;
    buffer->usage = usage;
    buffer->writer = nullptr;
    buffer->is_blank = data == nullptr && !buffer->is_shader_writable;
    // `data` may point into the old shadow or the mapping, so they go last.
    const Block old = is_resized ? std::move(buffer->shadow) : Block();
    if (old) buffer->shadow = Block(size);
    if (buffer->shadow && data != nullptr) std::memmove(buffer->shadow.data(), data, size);
    buffer->mapping.reset();
}

void api::BufferSubData(Context& context, GLenum target, GLintptr offset, GLsizeiptr size,
                        const void* data) {
    Buffer* const buffer = context.bound_buffer(target);
    if (buffer == nullptr) return encode::BufferSubData(context, target, offset, size, nullptr);

    const std::lock_guard lock(buffer->mutex);
    if (!buffer->contains(offset, size))
        return encode::BufferSubData(context, target, offset, size, nullptr);
    if (data == nullptr && !buffer->mapping) return;
    if (!context.attempt(!buffer->mapping,
                         [&] { encode::BufferSubData(context, target, offset, size, data); })) {
        return;
    }
    buffer->is_blank = false;
    if (buffer->shadow && data != nullptr) std::memmove(buffer->shadow.data() + offset, data, size);
}

void api::CopyBufferSubData(Context& context, GLenum source, GLenum destination,
                            GLintptr source_offset, GLintptr destination_offset, GLsizeiptr size) {
    encode::CopyBufferSubData(context, source, destination, source_offset, destination_offset,
                              size);
    if (Buffer* const buffer = context.bound_buffer(destination)) {
        const std::lock_guard lock(buffer->mutex);
        buffer->written_by_host(&context);
    }
}

void api::GetBufferParameteriv(Context& context, GLenum target, GLenum name, GLint* value) {
    if (Buffer* const buffer = context.bound_buffer(target);
        buffer != nullptr && value != nullptr) {
        const std::lock_guard lock(buffer->mutex);
        if (name == GL_BUFFER_USAGE || (name == GL_BUFFER_SIZE && buffer->size < kDoubtfulSize)) {
            *value = static_cast<GLint>(name == GL_BUFFER_USAGE ? buffer->usage : buffer->size);
            return;
        }
    }
    encode::GetBufferParameteriv(context, target, name, value);
}

}  // namespace goldpipe::guest
