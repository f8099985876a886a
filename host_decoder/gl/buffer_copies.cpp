#include "host_decoder/gl/buffer_copies.h"

namespace goldpipe::host {
namespace {

constexpr std::size_t kMostCopies = 32;

/// Binds a buffer for as long as it lives.
class Rebound {
public:
    Rebound(Context& context, GLenum target)
        : gl_(context.gl), target_(target), programs_(context.integer(target)) {}
    Rebound(const Rebound&) = delete;
    Rebound& operator=(const Rebound&) = delete;
    ~Rebound() { gl_.BindBuffer(target_, programs_); }

private:
    const Driver& gl_;
    const GLenum target_;
    const GLuint programs_;
};

/// If another context has deleted what is bound there, its name may be a copy's by now.
bool can_bind_again(const Context& context, GLenum target) {
    const Hold* const bound = context.holdings.buffers.find({target});
    return bound == nullptr || !*bound || !(*bound)->is_deleted;
}

/// It is left bound to GL_COPY_WRITE_BUFFER. The caller holds the group's lock of mappings.
BufferCopy* find_or_make(Context& context, const Driver& gl, std::uint64_t length) {
    std::list<BufferCopy>& all = context.group.copies;
    const auto fitting = std::ranges::find_if(all, [&](const BufferCopy& each) {
        return !each.is_in_use && each.charge.amount() == length;
    });
    if (fitting != all.end()) {
        gl.BindBuffer(GL_COPY_WRITE_BUFFER, fitting->name);
        return &*fitting;
    }
    std::erase_if(all, [&](const BufferCopy& each) {
        const bool is_idle = !each.is_in_use;
        if (is_idle) gl.DeleteBuffers(1, &each.name);
        return is_idle;
    });
    Charge charge(context.group.quotas.stages);
    if (all.size() == kMostCopies || !charge.grow_if_room(length)) return nullptr;

    constexpr GLbitfield kAccess = GL_MAP_READ_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
    GLuint name = 0;
    gl.GenBuffers(1, &name);
    gl.BindBuffer(GL_COPY_WRITE_BUFFER, name);
    gl.BufferStorage(GL_COPY_WRITE_BUFFER, length, nullptr, kAccess | GL_CLIENT_STORAGE_BIT);
    if (const void* const bytes = gl.MapBufferRange(GL_COPY_WRITE_BUFFER, 0, length, kAccess))
        return &all.emplace_back(name, static_cast<const std::byte*>(bytes), std::move(charge));
    gl.DeleteBuffers(1, &name);
    return nullptr;
}

}  // namespace

std::shared_ptr<const std::byte> copy_buffer(Context& context, const Offer& offer, GLuint buffer,
                                             std::int64_t offset, std::int64_t length) {
    if (!context.kind.is_at_least(30, 31) ||
        !offer.capabilities.has(buffer_storage_extension(context.kind))) {
        return nullptr;
    }
    const std::lock_guard lock(context.group.mappings);
    // Binding a name that has no buffer would make one.
    if (!context.group.ledger.find(ObjectKind::kBuffer, buffer) ||
        !can_bind_again(context, GL_COPY_READ_BUFFER) ||
        !can_bind_again(context, GL_COPY_WRITE_BUFFER)) {
        return nullptr;
    }
    const Unobserved unobserved(context);
    const Rebound source(context, GL_COPY_READ_BUFFER);
    const Rebound destination(context, GL_COPY_WRITE_BUFFER);
    BufferCopy* const copy = find_or_make(context, offer.gl, length);
    if (copy == nullptr) return nullptr;
    context.gl.BindBuffer(GL_COPY_READ_BUFFER, buffer);
    context.gl.CopyBufferSubData(GL_COPY_READ_BUFFER, GL_COPY_WRITE_BUFFER, offset, 0, length);
    if (unobserved.failed()) return nullptr;
    copy->is_in_use = true;
    return {copy->bytes, [copy](const std::byte*) { copy->is_in_use = false; }};
}

}  // namespace goldpipe::host
