// Immutable buffers. One that may be mapped persistently has a shared region for its store, so that
// the program and the driver use the same memory.
#include <cstring>

#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/context.h"
#include "transport/guest/connection.h"

namespace goldpipe::guest {
namespace {

/// GL 4.6, section 6.2.
bool are_legal(GLbitfield flags) {
    constexpr GLbitfield kAccess = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT;
    constexpr GLbitfield kKnown = kAccess | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT |
                                  GL_DYNAMIC_STORAGE_BIT | GL_CLIENT_STORAGE_BIT;
    const bool is_persistent = (flags & GL_MAP_PERSISTENT_BIT) != 0;
    return (flags & ~kKnown) == 0 &&
           (is_persistent ? (flags & kAccess) != 0 : (flags & GL_MAP_COHERENT_BIT) == 0);
}

SharedRegion make_region(Context& context, GLsizeiptr size) {
    release_unused_regions(context);
    Connection& connection = context.stream->connection;
    if (auto region = connection.share_region(size)) return std::move(*region);
    context.stream->drain();  // The host may not have come to the last releases yet.
    if (auto region = connection.share_region(size)) return std::move(*region);
    throw Refused(GL_OUT_OF_MEMORY);
}

bool store_in_region(Context& context, Buffer& buffer, GLenum target, GLsizeiptr size,
                     const void* data, GLbitfield flags) {
    SharedRegion region = make_region(context, size);
    if (data != nullptr) std::memcpy(region.memory.bytes().data(), data, size);
    if (message::StoreInRegion(context, target, size, flags, region.key).failed) return false;
    buffer.region.emplace(region.key, std::move(region.memory), context.group->unused_regions);
    buffer.is_shader_writable = true;  // So is the program, at any time.
    context.group->has_had_regions = context.group->waits_for_fences = true;
    return true;
}

}  // namespace

BufferRegion::~BufferRegion() {
    const std::lock_guard lock(unused_->mutex);
    unused_->keys.push_back(key_);
}

void release_unused_regions(Context& context) {
    if (!context.group->has_had_regions) return;
    UnusedRegions& unused = *context.group->unused_regions;
    std::unique_lock lock(unused.mutex);
    const std::vector<wire::RegionKey> keys = std::exchange(unused.keys, {});
    lock.unlock();
    for (const wire::RegionKey key : keys)
        context.attempt(true, [&] { message::ReleaseRegion(context, key); });
}

void api::BufferStorage(Context& context, GLenum target, GLsizeiptr size, const void* data,
                        GLbitfield flags) {
    if (!context.identity.has_buffer_storage) throw Refused(GL_INVALID_OPERATION);
    Buffer* const buffer = context.bound_buffer(target);
    std::unique_lock<std::mutex> lock;
    if (buffer != nullptr) lock = std::unique_lock(buffer->mutex);
    if (buffer == nullptr || buffer->storage_flags || size <= 0 || !are_legal(flags))
        return encode::BufferStorage(context, target, size, nullptr, flags);

    const bool succeeded = (flags & GL_MAP_PERSISTENT_BIT) != 0
                               ? store_in_region(context, *buffer, target, size, data, flags)
                               : context.attempt(size < kDoubtfulBufferSize, [&] {
                                     encode::BufferStorage(context, target, size, data, flags);
                                 });
    if (!succeeded) return;
    buffer->size = size;
    buffer->usage = GL_DYNAMIC_DRAW;
    buffer->storage_flags = flags;
    buffer->writer = nullptr;
    buffer->is_blank = data == nullptr && !buffer->is_shader_writable;
    buffer->mapping.reset();
    buffer->shadow = {};
    buffer->read_ahead = {};
}

}  // namespace goldpipe::guest
