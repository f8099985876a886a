// Mapped buffers. The driver's buffer is mapped whenever the guest's is, so that the same calls
// fail. The program writes to memory of its own, and the bytes follow in WriteMapping.
#include "host_decoder/gl/call.h"
#include "host_decoder/gl/context.h"
#include "host_decoder/gl/decoders.h"
#include "transport/api/targets.h"

namespace goldpipe::host {
namespace {

GLint64 buffer_parameter(const Context& context, GLenum target, GLenum name) {
    GLint narrow = 0;
    GLint64 wide = 0;
    if (context.kind.is_at_least(30, 32)) {
        context.gl.GetBufferParameteri64v(target, name, &wide);
        return wide;
    }
    context.gl.GetBufferParameteriv(target, name, &narrow);
    return narrow;
}

bool read_by_mapping(const Driver& gl, GLenum target, std::int64_t offset,
                     std::span<std::byte> bytes) {
    const void* const mapping = gl.MapBufferRange(target, offset, bytes.size(), GL_MAP_READ_BIT);
    if (mapping == nullptr) return false;
    std::memcpy(bytes.data(), mapping, bytes.size());
    gl.UnmapBuffer(target);
    return true;
}

/// For immutable storage, which may be mapped already, or may not be mapped for reading at all.
bool read_by_copy(Context& context, GLenum target, std::int64_t offset,
                  std::span<std::byte> bytes) {
    const Driver& gl = context.gl;
    const GLenum spare = target == GL_COPY_READ_BUFFER ? GL_COPY_WRITE_BUFFER : GL_COPY_READ_BUFFER;
    const GLuint programs = context.integer(spare);
    GLuint copy = 0;
    gl.GenBuffers(1, &copy);
    gl.BindBuffer(spare, copy);
    gl.BufferData(spare, bytes.size(), nullptr, GL_STREAM_READ);
    static_cast<void>(context.errors.drain());
    gl.CopyBufferSubData(target, spare, offset, 0, bytes.size());
    const bool is_read =
        context.errors.drain() == GL_NO_ERROR && read_by_mapping(gl, spare, 0, bytes);
    gl.BindBuffer(spare, programs);
    gl.DeleteBuffers(1, &copy);
    return is_read;
}

}  // namespace

void wrap::BindBuffer(Context& context, GLenum target, GLuint buffer) {
    // The driver may have further targets, such as one on which it keeps glBufferData's pointer.
    context.gl.BindBuffer(find_target(kBufferTargets, target) ? target : GL_NONE, buffer);
    // In the core profile it fails if another thread has deleted the buffer since it was looked up.
    const std::uint64_t deletions = context.group.buffer_deletions;
    const bool may_have_gone =
        std::exchange(context.seen_buffer_deletions, deletions) != deletions &&
        context.kind.is_core();
    const auto bound =
        buffer != kUnknownName && !may_have_gone ? std::optional(buffer) : std::nullopt;
    if (target == GL_ELEMENT_ARRAY_BUFFER) context.arrays.bound().set_element_buffer(bound);
    context.buffers.note_bound(target, bound);
}

void wrap::BufferData(Context& context, GLenum target, GLsizeiptr size, const void* data,
                      GLenum usage) {
    const std::lock_guard lock(context.group.mappings);
    context.gl.BufferData(target, size, data, usage);
}

void wrap::BufferStorage(Context& context, GLenum target, GLsizeiptr size, const void* data,
                         GLbitfield flags) {
    const std::lock_guard lock(context.group.mappings);
    context.gl.BufferStorage(target, size, data, flags);
}

void wrap::DeleteBuffers(Context& context, GLsizei count, const GLuint* buffers) {
    const std::lock_guard lock(context.group.mappings);
    ++context.group.buffer_deletions;
    ++context.seen_buffer_deletions;
    context.gl.DeleteBuffers(count, buffers);
    for (GLsizei i = 0; i < count; ++i) {
        context.buffers.note_deleted(buffers[i]);
        context.arrays.bound().note_deleted(buffers[i]);
    }
}

GLboolean wrap::UnmapBuffer(Context& context, GLenum target) {
    const std::lock_guard lock(context.group.mappings);
    return context.gl.UnmapBuffer(target);
}

void decode::WriteMapping(Context& context, Call& /*call*/, GLenum target, std::int64_t offset,
                          GuestBytes bytes) {
    const std::lock_guard lock(context.group.mappings);
    const Unobserved unobserved(context);
    void* mapping = nullptr;
    context.gl.GetBufferPointerv(target, GL_BUFFER_MAP_POINTER, &mapping);
    // The map may have failed for want of memory, which the program has been told.
    if (mapping == nullptr || bytes.size() == 0) return;

    if ((buffer_parameter(context, target, GL_BUFFER_ACCESS_FLAGS) & GL_MAP_WRITE_BIT) == 0 ||
        offset < 0 ||
        Size(offset) + bytes.size() > buffer_parameter(context, target, GL_BUFFER_MAP_LENGTH)) {
        throw ProtocolError("it writes outside of what was mapped for writing");
    }
    std::memcpy(static_cast<std::byte*>(mapping) + offset, bytes.data(), bytes.size());
}

void decode::WriteRange(Context& context, Call& /*call*/, GLenum target, std::int64_t offset,
                        GLbitfield access, GuestBytes bytes) {
    if ((access & GL_MAP_WRITE_BIT) == 0 || bytes.size() == 0)
        throw ProtocolError("it maps nothing for writing");

    // All of the range is replaced, so the driver need not wait until the GPU has done with it.
    access = (access & ~GL_MAP_READ_BIT) | GL_MAP_INVALIDATE_RANGE_BIT;
    const std::lock_guard lock(context.group.mappings);
    if (void* const mapping = context.gl.MapBufferRange(target, offset, bytes.size(), access)) {
        std::memcpy(mapping, bytes.data(), bytes.size());
        context.gl.UnmapBuffer(target);
    }
}

void decode::FetchBuffer(Context& context, Call& call, GLenum target, std::int64_t offset,
                         std::int64_t length) {
    // A copy, so that the lock is not held for as long as the guest cares to take over the reply.
    const auto bytes = call.room_for_reply(length);
    const Unobserved unobserved(context);
    wire::Outcome outcome = unobserved.outcome();
    {
        const std::lock_guard lock(context.group.mappings);
        const bool can_copy = context.capabilities.has(buffer_storage_extension(context.kind));
        outcome.failed = !read_by_mapping(context.gl, target, offset, bytes) &&
                         !(can_copy && read_by_copy(context, target, offset, bytes));
    }
    answer::FetchBuffer(call, outcome, outcome.failed ? wire::Bytes() : call.bulk_reply(bytes));
}

}  // namespace goldpipe::host
