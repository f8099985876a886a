// Mapped buffers. The driver's buffer is mapped whenever the guest's is, so that the same calls
// fail. The program writes to memory of its own, and the bytes follow in WriteMapping.
#include "host_decoder/gl/call.h"
#include "host_decoder/gl/context.h"
#include "host_decoder/gl/decoders.h"

namespace goldpipe::host {
namespace {

/// AMD_pinned_memory's target, which makes the driver keep the pointer that glBufferData gets.
constexpr GLenum kPinnedMemoryTarget = 0x9160;

GLint64 buffer_parameter(const Context& context, GLenum target, GLenum name) {
    GLint narrow = 0;
    GLint64 wide = 0;
    if (context.capabilities.version() >= 30) {
        context.gl.GetBufferParameteri64v(target, name, &wide);
        return wide;
    }
    context.gl.GetBufferParameteriv(target, name, &narrow);
    return narrow;
}

}  // namespace

void wrap::BufferData(Context& context, GLenum target, GLsizeiptr size, const void* data,
                      GLenum usage) {
    const std::lock_guard lock(context.group.mappings);
    context.gl.BufferData(target == kPinnedMemoryTarget ? GL_NONE : target, size, data, usage);
}

void wrap::DeleteBuffers(Context& context, GLsizei count, const GLuint* buffers) {
    const std::lock_guard lock(context.group.mappings);
    context.gl.DeleteBuffers(count, buffers);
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

    const std::lock_guard lock(context.group.mappings);
    if (void* const mapping = context.gl.MapBufferRange(target, offset, bytes.size(), access)) {
        std::memcpy(mapping, bytes.data(), bytes.size());
        context.gl.UnmapBuffer(target);
    }
}

void decode::FetchBuffer(Context& context, Call& call, GLenum target, std::int64_t offset,
                         std::int64_t length) {
    // A copy, so that the lock is not held for as long as the guest cares to take over the reply.
    const auto bytes = call.scratch<std::byte>(length);
    const Unobserved unobserved(context);
    wire::Outcome outcome = unobserved.outcome();
    {
        const std::lock_guard lock(context.group.mappings);
        const void* const mapping =
            context.gl.MapBufferRange(target, offset, length, GL_MAP_READ_BIT);
        outcome.failed = mapping == nullptr;
        if (mapping != nullptr) {
            std::memcpy(bytes.data(), mapping, bytes.size());
            context.gl.UnmapBuffer(target);
        }
    }
    answer::FetchBuffer(call, outcome, outcome.failed ? wire::Bytes() : wire::Bytes(bytes));
}

}  // namespace goldpipe::host
