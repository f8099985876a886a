// What the guest knows of a buffer object.
#pragma once

#include <atomic>
#include <cstdlib>
#include <memory>
#include <mutex>
#include <optional>
#include <span>

#include "transport/api/gl.h"

namespace goldpipe::guest {

class Context;

/// Zeroed bytes. Large blocks come straight from the system, and cost nothing until touched.
class Block {
public:
    Block() = default;
    explicit Block(std::size_t size) : bytes_(static_cast<std::byte*>(std::calloc(size + 1, 1))) {
        if (!bytes_) throw std::bad_alloc();
    }

    [[nodiscard]] std::byte* data() const { return bytes_.get(); }
    explicit operator bool() const { return bytes_ != nullptr; }

private:
    struct Free {
        void operator()(std::byte* bytes) const { std::free(bytes); }
    };
    std::unique_ptr<std::byte, Free> bytes_;
};

/// The contents live on the host. The guest keeps a shadow of them only after it has once had to
/// read them: for indices into client arrays, or for a mapping that must preserve them.
struct Buffer {
    struct Mapping {
        std::span<std::byte> bytes;  ///< In the shadow, or else in `staging`.
        GLbitfield access;
        Block staging;
    };

    explicit Buffer(GLuint buffer_name) : name(buffer_name) {}

    [[nodiscard]] bool contains(GLintptr offset, GLsizeiptr length) const {
        return offset >= 0 && length >= 0 && offset <= size && length <= size - offset;
    }

    /// The host has changed the contents, or will, with no bytes passing through the guest.
    void written_by_host(const Context* by) {
        writer = by;
        is_blank = false;
        if (mapping && shadow) mapping->staging = std::move(shadow);  // The program points into it.
        shadow = {};
    }

    const GLuint name;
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
    Block shadow;
    std::optional<Mapping> mapping;
};

/// A part of the buffer that is bound to `target`, from its shadow if it may have one, and
/// otherwise in `storage`. The caller holds the buffer's lock. Null if the host cannot read it.
std::byte* read_buffer(Context& context, Buffer& buffer, GLenum target, GLintptr offset,
                       GLsizeiptr length, Block& storage);

}  // namespace goldpipe::guest
