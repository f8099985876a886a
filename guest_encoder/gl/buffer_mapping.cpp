// Mapped buffers. The program gets guest memory, and what it writes is sent when it flushes or
// unmaps. The guest waits only if it needs contents that it does not have.
#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/context.h"

namespace goldpipe::guest {
namespace {

constexpr GLbitfield kInvalidating = GL_MAP_INVALIDATE_RANGE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT;
/// Contents cross in pieces of this size, so that a mapping may be larger than any message.
constexpr std::size_t kWritePiece = Pipe::kMaxWindow / 2;
constexpr GLsizeiptr kFetchPiece = GLsizeiptr{64} << 20;

/// GL 4.6, section 6.3.
bool is_legal_access(const Buffer& buffer, GLbitfield access) {
    constexpr GLbitfield kOfStore =
        GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
    constexpr GLbitfield kKnown =
        kOfStore | kInvalidating | GL_MAP_FLUSH_EXPLICIT_BIT | GL_MAP_UNSYNCHRONIZED_BIT;
    const bool reads = (access & GL_MAP_READ_BIT) != 0;
    const bool writes = (access & GL_MAP_WRITE_BIT) != 0;
    return (access & ~kKnown) == 0 && buffer.allows(access & kOfStore) && (reads || writes) &&
           !(reads && (access & (kInvalidating | GL_MAP_UNSYNCHRONIZED_BIT)) != 0) &&
           (writes || (access & GL_MAP_FLUSH_EXPLICIT_BIT) == 0);
}

bool can_map(const Context& context) {
    return context.kind.is_at_least(30, 0) || context.identity.has("GL_EXT_map_buffer_range");
}

/// Empty if the host cannot read the buffer.
Block fetch(Context& context, GLenum target, GLintptr offset, GLsizeiptr length) {
    Block block(length, offset);
    for (GLsizeiptr done = 0; done < length; done += kFetchPiece) {
        const std::int64_t piece = std::min(length - done, kFetchPiece);
        context.stream->stage.expect_reply(piece);
        client::Bulk bytes = message::FetchBuffer(context, target, offset + done, piece);
        if (bytes.size() != piece) return {};
        bytes.copy_to(block.data() + done, piece);
    }
    return block;
}

/// `offset` counts from the start of the mapping.
void write_back(Context& context, GLenum target, std::span<const std::byte> bytes,
                std::int64_t offset) {
    for (std::size_t done = 0; done < bytes.size(); done += kWritePiece) {
        const auto piece = bytes.subspan(done, std::min(bytes.size() - done, kWritePiece));
        message::WriteMapping(context, target, offset + done, wire::Bytes(piece));
        context.forecast.cannot_fail();
    }
}

/// Where nothing has followed the map, one command does the map, the write and the unmap.
bool write_at_once(Context& context, GLenum target, const Buffer::Mapping& mapping) {
    wire::Writer& writer = context.stream->writer();
    const LastMap map = std::exchange(context.last_map, {});
    if (map.target != target || map.end != writer.position() ||
        mapping.bytes.size() > kWritePiece || !writer.retract(map.start)) {
        return false;
    }
    context.attempt(true, [&] {
        message::WriteRange(context, target, map.offset, mapping.access,
                            wire::Bytes(mapping.bytes));
    });
    context.announce();
    return true;
}

/// The memory that the program will see. Null if the old contents are needed and not to be had.
std::byte* prepare(Context& context, Buffer& buffer, GLenum target, GLintptr offset,
                   GLsizeiptr length, GLbitfield access, Block& staging) {
    if (buffer.shadow) return buffer.shadow.data() + offset;
    const bool only_reads = (access & GL_MAP_WRITE_BIT) == 0;
    if (only_reads) {
        staging = fetch(context, target, offset, length);
    } else if (buffer.is_blank || (access & kInvalidating) != 0) {
        staging = Block(length, offset);
    } else {
        return read_buffer(context, buffer, target, offset, length, staging);
    }
    return staging.data();
}

}  // namespace

std::byte* read_buffer(Context& context, Buffer& buffer, GLenum target, GLintptr offset,
                       GLsizeiptr length, Block& storage) {
    if (buffer.shadow) return buffer.shadow.data() + offset;
    const auto is_settled_by = [&](const Context* writer) {
        return writer == nullptr || writer == &context;
    };
    const bool may_keep = !buffer.is_shader_writable && is_settled_by(buffer.writer) &&
                          is_settled_by(context.group->unmarked);
    // Another thread may have filled the buffer since this call began.
    if (context.is_behind()) context.catch_up();
    if (!may_keep) {
        storage = fetch(context, target, offset, length);
        return storage.data();
    }
    buffer.shadow = fetch(context, target, 0, buffer.size);
    return buffer.shadow ? buffer.shadow.data() + offset : nullptr;
}

void* api::MapBufferRange(Context& context, GLenum target, GLintptr offset, GLsizeiptr length,
                          GLbitfield access) {
    const auto send = [&] { encode::MapBufferRange(context, target, offset, length, access); };
    Buffer* const buffer = context.bound_buffer(target);
    std::unique_lock<std::mutex> lock;
    if (buffer != nullptr) lock = std::unique_lock(buffer->mutex);
    if (buffer == nullptr || buffer->mapping || length == 0 || !buffer->contains(offset, length) ||
        !is_legal_access(*buffer, access) || !can_map(context)) {
        send();
        return nullptr;
    }

    if (buffer->region) {
        // The program is about to use the memory itself, so the host must have done with it.
        if (!context.attempt(false, send)) return nullptr;
        buffer->mapping = {{buffer->region->data() + offset, static_cast<std::size_t>(length)},
                           access};
        return buffer->mapping->bytes.data();
    }

    Block staging;
    const bool writes = (access & GL_MAP_WRITE_BIT) != 0;
    std::shared_ptr<std::byte> copy = writes ? nullptr : take_read_ahead(*buffer, offset, length);
    std::byte* const start =
        copy ? copy.get() : prepare(context, *buffer, target, offset, length, access, staging);
    if (start == nullptr) throw std::bad_alloc();
    const std::uint64_t position = context.stream->writer().position();
    context.attempt(true, send);
    context.last_map = {target, offset, position, context.stream->writer().position()};
    buffer->mapping = {
        {start, static_cast<std::size_t>(length)}, access, std::move(staging), std::move(copy)};
    if (writes) {
        buffer->is_blank = false;
        buffer->read_ahead.arrival.reset();
    }
    return start;
}

void* api::MapBuffer(Context& context, GLenum target, GLenum access) {
    const bool reads = access == GL_READ_ONLY || access == GL_READ_WRITE;
    if (reads ? context.kind.is_es() : access != GL_WRITE_ONLY) throw Refused(GL_INVALID_ENUM);
    GLsizeiptr size = 1;
    if (Buffer* const buffer = context.bound_buffer(target)) {
        const std::lock_guard lock(buffer->mutex);
        size = buffer->size;
    }
    return MapBufferRange(
        context, target, 0, size,
        (reads ? GL_MAP_READ_BIT : 0) | (access != GL_READ_ONLY ? GL_MAP_WRITE_BIT : 0));
}

void api::FlushMappedBufferRange(Context& context, GLenum target, GLintptr offset,
                                 GLsizeiptr length) {
    const auto send = [&] { encode::FlushMappedBufferRange(context, target, offset, length); };
    Buffer* const buffer = context.bound_buffer(target);
    if (buffer == nullptr) return send();

    const std::lock_guard lock(buffer->mutex);
    const std::optional<Buffer::Mapping>& mapping = buffer->mapping;
    if (!mapping || (mapping->access & GL_MAP_FLUSH_EXPLICIT_BIT) == 0 || offset < 0 ||
        length < 0 || Size(offset) + length > mapping->bytes.size()) {
        return send();
    }
    if (!buffer->region)
        write_back(context, target, mapping->bytes.subspan(offset, length), offset);
    context.attempt(true, send);
}

GLboolean api::UnmapBuffer(Context& context, GLenum target) {
    const auto send = [&] { encode::UnmapBuffer(context, target); };
    Buffer* const buffer = context.bound_buffer(target);
    std::unique_lock<std::mutex> lock;
    if (buffer != nullptr) lock = std::unique_lock(buffer->mutex);
    if (buffer == nullptr || !buffer->mapping) {
        send();
        return GL_FALSE;
    }

    const GLbitfield access = buffer->mapping->access;
    const bool writes_all =
        !buffer->region &&
        (access & (GL_MAP_WRITE_BIT | GL_MAP_FLUSH_EXPLICIT_BIT)) == GL_MAP_WRITE_BIT;
    if (!writes_all || !write_at_once(context, target, *buffer->mapping)) {
        if (writes_all) write_back(context, target, buffer->mapping->bytes, 0);
        context.attempt(true, send);
    }
    buffer->mapping.reset();
    return GL_TRUE;
}

void api::GetBufferPointerv(Context& context, GLenum target, GLenum name, void** pointer) {
    Buffer* const buffer = context.bound_buffer(target);
    if (buffer == nullptr || name != GL_BUFFER_MAP_POINTER || pointer == nullptr) {
        return encode::GetBufferPointerv(context, target, name, pointer);
    }
    const std::lock_guard lock(buffer->mutex);
    *pointer = buffer->mapping ? buffer->mapping->bytes.data() : nullptr;
}

}  // namespace goldpipe::guest
