// What the guest knows of a buffer object.
#pragma once

#include <atomic>
#include <cstdlib>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "guest_encoder/gl/read_ahead.h"
#include "transport/system/mapping.h"
#include "transport/wire/messages.h"

namespace goldpipe::guest {

class Context;

/// Zeroed bytes. Large blocks come straight from the system, and cost nothing until touched.
class Block {
public:
    /// GL_MIN_MAP_BUFFER_ALIGNMENT.
    static constexpr GLint kAlignment = 64;

    Block() = default;
    /// For the part of a buffer from `offset` on. The buffer's own start would be aligned.
    explicit Block(std::size_t size, std::size_t offset = 0)
        : bytes_(static_cast<std::byte*>(std::calloc(size + kAlignment, 1))),
          inset_((offset - reinterpret_cast<std::uintptr_t>(bytes_.get())) % kAlignment) {
        if (!bytes_) throw std::bad_alloc();
    }

    [[nodiscard]] std::byte* data() const { return bytes_ ? bytes_.get() + inset_ : nullptr; }
    explicit operator bool() const { return bytes_ != nullptr; }

private:
    struct Free {
        void operator()(std::byte* bytes) const { std::free(bytes); }
    };
    std::unique_ptr<std::byte, Free> bytes_;
    std::size_t inset_ = 0;
};

/// The regions whose buffers have ended, and which the host has not been told of.
struct UnusedRegions {
    std::mutex mutex;
    std::vector<wire::RegionKey> keys;
};

/// The store of a buffer that may be mapped persistently. It is memory that the host maps too.
class BufferRegion {
public:
    BufferRegion(wire::RegionKey key, Mapping memory, std::shared_ptr<UnusedRegions> unused)
        : key_(key), memory_(std::move(memory)), unused_(std::move(unused)) {}
    BufferRegion(const BufferRegion&) = delete;
    BufferRegion& operator=(const BufferRegion&) = delete;
    ~BufferRegion();

    [[nodiscard]] std::byte* data() const { return memory_.bytes().data(); }

private:
    wire::RegionKey key_;
    Mapping memory_;
    std::shared_ptr<UnusedRegions> unused_;
};

void release_unused_regions(Context& context);

/// From this size on, the guest waits to hear whether the host found the memory.
inline constexpr GLsizeiptr kDoubtfulBufferSize = GLsizeiptr{256} << 20;

/// The contents live on the host. The guest keeps a shadow of them only after it has once had to
/// read them: for indices into client arrays, or for a mapping that must preserve them.
struct Buffer {
    struct Mapping {
        std::span<std::byte> bytes;  ///< In the region, the shadow or `staging`.
        GLbitfield access;
        Block staging;
        std::shared_ptr<std::byte> copy;  ///< Or in this, which was read ahead.
    };

    explicit Buffer(GLuint buffer_name) : name(buffer_name) {}

    [[nodiscard]] bool contains(GLintptr offset, GLsizeiptr length) const {
        return offset >= 0 && length >= 0 && offset <= size && length <= size - offset;
    }

    /// Whether it is mapped in a way that keeps GL from using it.
    [[nodiscard]] bool is_locked() const {
        return mapping && (mapping->access & GL_MAP_PERSISTENT_BIT) == 0;
    }
    /// Whether its store allows all these of glBufferStorage's flags.
    [[nodiscard]] bool allows(GLbitfield flags) const {
        constexpr GLbitfield kMutable = GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_DYNAMIC_STORAGE_BIT;
        return (flags & ~storage_flags.value_or(kMutable)) == 0;
    }

    /// The host has changed the contents, or will, with no bytes passing through the guest.
    void written_by_host(const Context* by) {
        writer = by;
        is_blank = false;
        read_ahead.arrival.reset();
        if (mapping && shadow) mapping->staging = std::move(shadow);  // The program points into it.
        shadow = {};
    }

    const GLuint name;
    std::atomic<bool> is_deleted = false;
    /// A bit for each of kBufferTargets on which it has had an indexed binding.
    std::atomic<unsigned> indexed_targets = 0;
    std::mutex mutex;  ///< Guards all that follows.
    GLsizeiptr size = 0;
    GLenum usage = GL_STATIC_DRAW;
    bool is_blank = true;             ///< Nothing was written since glBufferData(NULL).
    bool is_shader_writable = false;  ///< Any draw may change it, so it can have no shadow.
    /// The last to have the host change it. No other context can tell when that has happened, so
    /// none may keep what it reads as the shadow.
    const Context* writer = nullptr;
    std::optional<GLbitfield> storage_flags;  ///< If it is immutable.
    std::optional<BufferRegion> region;
    Block shadow;
    ReadAhead read_ahead;
    std::optional<Mapping> mapping;
};

/// A part of the buffer that is bound to `target`, from its shadow if it may have one, and
/// otherwise in `storage`. The caller holds the buffer's lock. Null if the host cannot read it.
std::byte* read_buffer(Context& context, Buffer& buffer, GLenum target, GLintptr offset,
                       GLsizeiptr length, Block& storage);

}  // namespace goldpipe::guest
