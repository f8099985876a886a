// The memory of one buffer, texture, renderbuffer, shader or program. It stays charged for as long
// as the object has a name or a holder, as it stays in the driver.
#pragma once

#include <mutex>
#include <optional>

#include "host_decoder/limits/quota.h"
#include "host_decoder/memory/holder.h"
#include "host_decoder/threads/brief_mutex.h"
#include "transport/api/gl.h"
#include "transport/api/object_kind.h"

namespace goldpipe::host {

struct Volume {
    GLsizei width;
    GLsizei height;
    GLsizei depth = 1;
    GLsizei samples = 1;
};

/// Memory that several objects may have as their own: a texture, its views and its EGLImage.
using SharedCharge = std::shared_ptr<const Charge>;

struct Remains;

/// Safe across threads.
class Store {
public:
    /// A level of one face, a shader's source, or all that the object has.
    struct Part {
        static constexpr std::uint32_t kWhole = ~0U;

        std::uint32_t number;
        std::uint64_t bytes;
        Volume volume{};
    };

    /// What a call does to an object's memory.
    struct Change {
        std::optional<Part> part;  ///< It takes the place of the part of that number.
        std::uint64_t least = 0;   ///< The driver takes this much in all, whatever the parts.
    };

    Store(Quota& memory, ObjectKind its_kind, GLuint its_name,
          std::weak_ptr<Remains> its_maker = {})
        : kind(its_kind), name(its_name), maker(std::move(its_maker)), own_(memory) {}

    /// How much more of the quota would be in use after the change.
    [[nodiscard]] std::uint64_t growth(const Change& change) const;
    /// `reserved` was charged for that growth.
    void apply(const Change& change, Charge reserved);

    /// Zero if there is no such part.
    [[nodiscard]] std::uint64_t bytes_of(std::uint32_t number) const;
    [[nodiscard]] std::optional<Part> largest_part() const;

    /// The present contents. They stay charged for the borrower when this object gets others.
    SharedCharge lend();
    /// They take the place of all that it has. The `owner` of the pages lives for as long.
    void borrow(SharedCharge contents, std::shared_ptr<void> owner = {});

    /// Calls `visit` with what the object holds itself: a texture's buffer, or a program's shaders.
    auto with_parts(const auto& visit) {
        const std::lock_guard lock(mutex_);
        return visit(held_);
    }

    const ObjectKind kind;
    const GLuint name;  ///< The driver's, which may give it to another once this is deleted.
    std::atomic<bool> is_deleted = false;
    std::atomic<bool> is_listed = false;   ///< A display list binds it.
    std::atomic<GLenum> target = GL_NONE;  ///< A texture's, once it has been bound.
    const std::weak_ptr<Remains> maker;    ///< Of the context that made a buffer.
    /// What a shader was compiled from, if it has had another source since and that matters.
    std::atomic<std::shared_ptr<const std::string>> compiled_source;

private:
    [[nodiscard]] std::uint64_t total_after(const Change& change) const;

    mutable BriefMutex mutex_;
    std::optional<Part> first_;  ///< Most objects have one part, which then costs no allocation.
    std::vector<Part> others_;
    std::uint64_t least_ = 0;
    Charge own_;
    SharedCharge shared_;
    std::shared_ptr<void> owner_;
    Holder held_;
};

/// Buffers that one context made and another deleted. Mesa frees such a buffer only when its maker
/// next makes or deletes one. Safe across threads.
struct Remains {
    BriefMutex mutex;
    std::vector<Hold> buffers;
    std::atomic<bool> has_any = false;
};

}  // namespace goldpipe::host
