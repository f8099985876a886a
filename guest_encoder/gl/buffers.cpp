// Binding buffers, and filling them.
#include "guest_encoder/gl/buffer_uses.h"
#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/object_names.h"

namespace goldpipe::guest {
namespace {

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

/// Whether the name certainly leads to the buffer that the target has. Then it need not be looked
/// up.
bool is_bound(const Context& context, GLenum target, GLuint name) {
    const auto position = find_target(kBufferTargets, target);
    if (!position || context.bound.doubtful_buffers[*position]) return false;
    const Buffer* const buffer = context.bound.buffers[*position].get();
    return buffer != nullptr && buffer->name == name && !buffer->is_deleted;
}

/// The core profile wants a name that glGenBuffers gave.
bool may_bind(Context& context, GLuint name) {
    return !context.kind.is_core() || is_known_name(context, ObjectKind::kBuffer, name);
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

void note_indexed(Context& context, GLenum target, Buffer* buffer) {
    const auto position = find_target(kBufferTargets, target);
    if (!position || buffer == nullptr) return;
    if ((buffer->indexed_targets >> *position & 1) == 0) buffer->indexed_targets |= 1U << *position;
    if (target != GL_UNIFORM_BUFFER) expose(context, buffer->name);
}

void bound_indexed(Context& context, GLenum target, GLuint name) {
    if (!is_bound(context, target, name))
        context.set_buffer_binding(target, find_or_create(context, name));
    note_indexed(context, target, context.bound_buffer(target));
}

/// These calls make no buffer, and leave the target's own binding alone.
void bound_several(Context& context, GLenum target, GLsizei count, const GLuint* names) {
    for (GLsizei i = 0; names != nullptr && i < count; ++i)
        note_indexed(context, target, find_buffer(context, names[i]).get());
}

}  // namespace

void api::BindBuffer(Context& context, GLenum target, GLuint name) {
    const auto send = [&] { encode::BindBuffer(context, target, name); };
    const auto position = find_target(kBufferTargets, target);
    if (!position) return send();
    const bool is_legal = context.mirror.find(kBufferTargets[*position].query) != nullptr;
    // Binding a buffer may also make it, or show what another context has done to it.
    std::shared_ptr<Buffer> known = find_buffer(context, name);
    const bool only_binds = is_legal && (name == 0 || known) && !context.group->is_shared;
    if (!context.attempt(is_legal && (known || may_bind(context, name)),
                         [&] { context.send_setter(only_binds, target, send); })) {
        return;
    }
    if (target == GL_ARRAY_BUFFER) context.judge_binding();
    context.set_buffer_binding(target, known ? std::move(known) : find_or_create(context, name));
}

void api::BindBufferBase(Context& context, GLenum target, GLuint index, GLuint name) {
    if (context.attempt(can_bind_indexed(context, target, index, 0, 0) && may_bind(context, name),
                        [&] { encode::BindBufferBase(context, target, index, name); })) {
        bound_indexed(context, target, name);
    }
}

void api::BindBufferRange(Context& context, GLenum target, GLuint index, GLuint name,
                          GLintptr offset, GLsizeiptr size) {
    if (context.attempt(
            size > 0 && can_bind_indexed(context, target, index, offset, size) &&
                may_bind(context, name),
            [&] { encode::BindBufferRange(context, target, index, name, offset, size); })) {
        bound_indexed(context, target, name);
    }
}

void api::BindBufferOffsetEXT(Context& context, GLenum target, GLuint index, GLuint name,
                              GLintptr offset) {
    if (context.attempt(false,
                        [&] { encode::BindBufferOffsetEXT(context, target, index, name, offset); }))
        bound_indexed(context, target, name);
}

void api::BindBuffersBase(Context& context, GLenum target, GLuint first, GLsizei count,
                          const GLuint* names) {
    encode::BindBuffersBase(context, target, first, count, names);
    bound_several(context, target, count, names);
}

void api::BindBuffersRange(Context& context, GLenum target, GLuint first, GLsizei count,
                           const GLuint* names, const GLintptr* offsets, const GLsizeiptr* sizes) {
    // With no names, the other two are not read.
    const bool unbinds = names == nullptr;
    encode::BindBuffersRange(context, target, first, count, names, unbinds ? nullptr : offsets,
                             unbinds ? nullptr : sizes);
    bound_several(context, target, count, names);
}

void api::CreateBuffers(Context& context, GLsizei count, GLuint* names) {
    create_objects(
        context, ObjectKind::kBuffer, {Op::kCreateBuffers, 0, 0}, count, names,
        [&] { encode::CreateBuffers(context, count, names); },
        [&](GLuint name) { context.group->buffers[name] = std::make_shared<Buffer>(name); });
}

void api::BufferData(Context& context, GLenum target, GLsizeiptr size, const void* data,
                     GLenum usage) {
    Buffer* const buffer = context.bound_buffer(target);
    std::unique_lock<std::mutex> lock;
    if (buffer != nullptr) lock = std::unique_lock(buffer->mutex);
    if (buffer == nullptr || size < 0 || buffer->storage_flags)
        return encode::BufferData(context, target, size, nullptr, usage);

    const auto send = [&] { encode::BufferData(context, target, size, data, usage); };
    const bool is_modest = size < kDoubtfulBufferSize;
    const bool is_in_every_version = usage == GL_STATIC_DRAW || usage == GL_DYNAMIC_DRAW;
    if (!(is_in_every_version ? context.attempt(is_modest, send)
                              : context.attempt(is_modest, {Op::kBufferData, usage, 0}, send))) {
        return;
    }

    const bool is_resized = std::exchange(buffer->size, size) != size;
    buffer->usage = usage;
    buffer->read_ahead.arrival.reset();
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
    const bool is_certain = !buffer->is_locked() && buffer->allows(GL_DYNAMIC_STORAGE_BIT);
    if (data == nullptr && is_certain) return;
    if (!context.attempt(is_certain,
                         [&] { encode::BufferSubData(context, target, offset, size, data); })) {
        return;
    }
    buffer->is_blank = false;
    buffer->read_ahead.arrival.reset();
    if (buffer->shadow && data != nullptr) std::memmove(buffer->shadow.data() + offset, data, size);
}

void api::GetBufferParameteriv(Context& context, GLenum target, GLenum name, GLint* value) {
    if (Buffer* const buffer = context.bound_buffer(target);
        buffer != nullptr && value != nullptr) {
        const std::lock_guard lock(buffer->mutex);
        if (name == GL_BUFFER_USAGE ||
            (name == GL_BUFFER_SIZE && buffer->size < kDoubtfulBufferSize)) {
            *value = static_cast<GLint>(name == GL_BUFFER_USAGE ? buffer->usage : buffer->size);
            return;
        }
    }
    encode::GetBufferParameteriv(context, target, name, value);
}

}  // namespace goldpipe::guest
