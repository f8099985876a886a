// Translates between a guest's object names and the driver's, for one context.
#pragma once

#include <array>
#include <list>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "host_decoder/gl/driver.h"
#include "host_decoder/gl/holdings.h"
#include "host_decoder/gl/name_table.h"
#include "host_decoder/gl/regions.h"
#include "transport/api/context_kind.h"
#include "transport/api/object_kind.h"

namespace goldpipe::host {

using NameTables = std::array<NameTable, kObjectKindCount>;

/// A count of objects, which goes back to its quota with them. Safe across threads.
class ObjectCount {
public:
    explicit ObjectCount(Quota& quota) : quota_(quota) {}
    ObjectCount(const ObjectCount&) = delete;
    ObjectCount& operator=(const ObjectCount&) = delete;
    ~ObjectCount() { change(-count_); }

    void change(std::int64_t by) {
        count_.fetch_add(by, std::memory_order_relaxed);
        quota_.change(by);
    }

private:
    Quota& quota_;
    std::atomic<std::int64_t> count_ = 0;
};

/// A buffer of the host's own, which is always mapped.
struct BufferCopy {
    BufferCopy(GLuint its_name, const std::byte* its_bytes, Charge its_charge)
        : name(its_name), bytes(its_bytes), charge(std::move(its_charge)) {}

    const GLuint name;
    const std::byte* const bytes;
    const Charge charge;
    std::atomic<bool> is_in_use = false;
};

struct ShareGroup {
    ShareGroup(Quotas& its_quotas, RegionTable& guests_regions)
        : quotas(its_quotas), regions(guests_regions) {}

    Quotas& quotas;
    ObjectCount count{quotas.objects};
    Ledger ledger{quotas.gpu_memory};
    NumberedLedger numbered;
    ListedTextures listed;
    NameTables names;
    BufferRegions regions;
    /// A display list has taken a call that reads or changes the arrays only when the list runs.
    std::atomic<bool> has_lists_that_touch_arrays = false;
    /// It counts a deletion after the names have been retired, and before the driver hears of it.
    std::atomic<std::uint64_t> buffer_deletions = 0;
    /// Held while the host touches a mapped buffer, and while it does anything that ends a mapping.
    std::mutex mappings;
    std::list<BufferCopy> copies;  ///< That lock guards the list too.

    NameTable& table(ObjectKind kind) { return names[static_cast<std::size_t>(kind)]; }
};

/// Drivers count up from 1, and the host never binds this name into being.
inline constexpr GLuint kUnknownName = 0x7ffffff0;

/// The kind of object that a query returns, if it returns one.
std::optional<ObjectKind> kind_of_answer(GLenum query);

/// The driver's name for a guest's. An unknown name becomes one that the driver does not know
/// either, so that it raises the error that the call calls for.
inline GLuint driver_name(const NameTable& table, ObjectKind kind, GuestName name) {
    if (name == GuestName::kNone) return 0;
    // The host follows what is bound of these two, and so has to know whether a name is good.
    const bool must_live = kind == ObjectKind::kBuffer || kind == ObjectKind::kVertexArray;
    const HostName host = must_live ? table.find_live(name) : table.find(name);
    return host != HostName::kNone ? static_cast<GLuint>(host) : kUnknownName;
}

class Objects {
public:
    Objects(const Driver& gl, ContextKind context_kind, ShareGroup& group)
        : gl_(gl), context_kind_(context_kind), group_(group) {}

    GLuint find(ObjectKind kind, GuestName name) { return driver_name(table(kind), kind, name); }
    /// Good until the next call.
    std::span<const GLuint> find(ObjectKind kind, std::span<const GuestName> names);
    /// Of the kind that glObjectLabel's identifier or glCopyImageSubData's target stands for.
    GLuint find_by_identifier(GLenum identifier, GuestName name);
    /// An unused name makes an object, but not in the core profile.
    GLuint find_or_create(ObjectKind kind, GuestName name) {
        if (name == GuestName::kNone || context_kind_.is_core()) return find(kind, name);
        const HostName host = table(kind).find_live(name);
        return host != HostName::kNone ? static_cast<GLuint>(host) : create(kind, name);
    }
    /// The same, but only in the compatibility profile.
    GLuint find_or_adopt(ObjectKind kind, GuestName name) {
        return context_kind_.is_compatibility() ? find_or_create(kind, name) : find(kind, name);
    }
    GLsync sync(GuestName name);

    /// Before the driver makes that many. Throws Refusal.
    void require_room(std::size_t count) const;
    void add(ObjectKind kind, GuestName name, GLuint host) { add(kind, name, HostName{host}); }
    void add(ObjectKind kind, GuestName name, GLsync host);
    void add(ObjectKind kind, std::span<const GuestName> names, std::span<const GLuint> hosts);

    void retire(ObjectKind kind, GuestName name);
    void retire(ObjectKind kind, std::span<const GuestName> names);

    /// Turns the driver's names into the guest's, in place.
    template <typename T>
    void translate(ObjectKind kind, std::span<T> names) {
        for (T& name : names) {
            if (name == 0) continue;
            const GuestName guest = table(kind).find(HostName{static_cast<GLuint>(name)});
            name = static_cast<T>(static_cast<GLuint>(guest));
        }
    }

    template <typename T>
    void translate_answer(GLenum query, std::span<T> values) {
        if constexpr (!std::is_same_v<T, GLboolean>) {
            if (const auto kind = kind_of_answer(query)) translate(*kind, values);
        }
    }

private:
    GLuint create(ObjectKind kind, GuestName name);
    [[nodiscard]] GLuint generate(ObjectKind kind) const;
    void add(ObjectKind kind, GuestName name, HostName host);
    ObjectCount& count(ObjectKind kind) { return is_shared(kind) ? group_.count : own_count_; }
    NameTable& table(ObjectKind kind) {
        return is_shared(kind) ? group_.table(kind) : own_[static_cast<std::size_t>(kind)];
    }

    const Driver& gl_;
    const ContextKind context_kind_;
    ShareGroup& group_;
    NameTables own_;
    ObjectCount own_count_{group_.quotas.objects};
    std::vector<GLuint> found_;
};

}  // namespace goldpipe::host
