// Buffers and renderbuffers in contexts, vertex arrays and framebuffers, and all deletions.
#include <numeric>

#include "host_decoder/gl/holds.h"
#include "transport/api/targets.h"

namespace goldpipe::host {
namespace {

/// No driver has a binding point past this.
constexpr GLuint kMostIndices = 1024;

constexpr auto kUnsure = [](const Store*) { return false; };

Holder& array_holder(Context& context, std::optional<GLuint> array) {
    return (array ? context.arrays.record(*array) : context.arrays.bound()).holder;
}

Holder& indexed_holder(Context& context, GLenum target) {
    if (target != GL_TRANSFORM_FEEDBACK_BUFFER) return context.holdings.buffers;
    const Unobserved unobserved(context);
    return context.holdings.transform_feedbacks[context.integer(GL_TRANSFORM_FEEDBACK_BINDING)];
}

Slot array_slot(const Context& context, unsigned slot) {
    const bool is_generic = slot < first_named_slot(context.kind);
    return {is_generic ? GLenum{GL_VERTEX_BINDING_BUFFER} : GL_VERTEX_ARRAY, slot};
}

/// Where such a call fails, it may still have bound some of them.
void bind_all(Context& context, Perform perform, Holder& holder, GLenum target, GLuint first,
              GLsizei count, const GLuint* names) {
    const bool has_succeeded = perform.succeeds(context);
    for (GLsizei i = 0; i < count && first + i < kMostIndices; ++i) {
        const GLuint name = names != nullptr ? names[i] : 0;
        const Hold store = context.group.ledger.find(ObjectKind::kBuffer, name);
        has_succeeded ? holder.set({target, first + i}, store)
                      : holder.offer({target, first + i}, store);
    }
}

void attach(Context& context, GLuint framebuffer, GLenum point, ObjectKind kind, GLuint name) {
    Holder& holder = context.holdings.framebuffers[framebuffer];
    const Hold store = name != 0 ? context.store_of(kind, name) : nullptr;
    if (point != GL_DEPTH_STENCIL_ATTACHMENT) return holder.set({point}, store);
    holder.set({GL_DEPTH_ATTACHMENT}, store);
    holder.set({GL_STENCIL_ATTACHMENT}, store);
}

/// A deletion unbinds the object from its own context, and from the containers bound there.
void unbind_everywhere(Context& context, const Hold& store) {
    Holdings& holdings = context.holdings;
    const auto unbind_from_bound = [&](std::unordered_map<GLuint, Holder>& all, GLenum query) {
        if (all.empty() || store.use_count() == 1) return;
        const Unobserved unobserved(context);
        const auto bound = all.find(context.integer(query));
        if (bound != all.end()) bound->second.let_go_of(store);
    };
    if (store->kind == ObjectKind::kBuffer) {
        holdings.buffers.let_go_of(store);
        context.arrays.bound().holder.let_go_of(store);
        return unbind_from_bound(holdings.transform_feedbacks, GL_TRANSFORM_FEEDBACK_BINDING);
    }
    (store->kind == ObjectKind::kTexture ? holdings.textures : holdings.renderbuffer)
        .let_go_of(store);
    unbind_from_bound(holdings.framebuffers, GL_DRAW_FRAMEBUFFER_BINDING);
    unbind_from_bound(holdings.framebuffers, GL_READ_FRAMEBUFFER_BINDING);
}

/// False if its storage is immutable.
bool empty_buffer(Context& context, GLuint name) {
    const std::lock_guard lock(context.group.mappings);
    const Unobserved unobserved(context);
    const GLuint programs = context.buffers.at(GL_ARRAY_BUFFER);
    // Another that is bound there may have been deleted, and then could not be bound again.
    const Hold* const bound = context.holdings.buffers.find({GL_ARRAY_BUFFER});
    if (bound != nullptr && *bound && (*bound)->is_deleted) return false;
    context.gl.BindBuffer(GL_ARRAY_BUFFER, name);
    if (unobserved.failed()) return false;
    context.gl.BufferData(GL_ARRAY_BUFFER, 0, nullptr, GL_STATIC_DRAW);
    context.gl.BindBuffer(GL_ARRAY_BUFFER, programs);
    return !unobserved.failed();
}

/// Before a buffer's deletion. Its maker may be asleep, so it is emptied here if it can be.
void leave_to_maker(Context& context, const Hold& buffer) {
    const std::shared_ptr<Remains> maker = buffer->maker.lock();
    if (!maker || maker == context.holdings.remains) return;
    if (buffer.use_count() == 1 && empty_buffer(context, buffer->name)) return;
    const std::lock_guard lock(maker->mutex);
    maker->buffers.push_back(buffer);
    maker->has_any = true;
}

void free_remains(Context& context) {
    Remains& remains = *context.holdings.remains;
    std::vector<Hold> buffers;
    {
        const std::lock_guard lock(remains.mutex);
        buffers.swap(remains.buffers);
        remains.has_any = false;
    }
    GLuint spare = 0;
    context.gl.GenBuffers(1, &spare);
    context.gl.DeleteBuffers(1, &spare);
}

}  // namespace

/// It fails only for a name that does not exist, or a target that can hold nothing.
void hold::buffer(Context& context, Perform perform, GLenum target, GLuint name) {
    perform();
    if (name == kUnknownName || !find_target(kBufferTargets, target)) return;
    Holder& holder = target == GL_ELEMENT_ARRAY_BUFFER ? context.arrays.bound().holder
                                                       : context.holdings.buffers;
    const Hold* const old = holder.find({target});
    if (old != nullptr && *old && (*old)->name == name && !(*old)->is_deleted && holder.is_exact())
        return;
    holder.set({target}, name != 0 ? context.store_of(ObjectKind::kBuffer, name) : nullptr);
}

void hold::indexed_buffer(Context& context, Perform perform, GLenum target, GLuint index,
                          GLuint name, GLintptr offset, GLsizeiptr size) {
    Holdings& holdings = context.holdings;
    Holder& holder = indexed_holder(context, target);
    const Hold* const generic = holdings.buffers.find({target});
    const Hold* const indexed = holder.find({target, index});
    const auto alignment = holdings.alignments.find(target);
    const bool is_aligned =
        offset == 0 ||
        (offset > 0 && alignment != holdings.alignments.end() && offset % alignment->second == 0);
    const bool is_sure = indexed != nullptr && is_aligned && size > 0 && name != kUnknownName &&
                         target != GL_TRANSFORM_FEEDBACK_BUFFER;
    if (is_sure) {
        perform();
        const Store* const old = indexed->get();
        if (old != nullptr && old->name == name && !old->is_deleted && generic != nullptr && *generic == *indexed) return;
    } else if (!perform.succeeds(context)) {
        return;
    }
    if (!is_aligned && name != 0 && offset > 0)
        holdings.alignments[target] = std::gcd(holdings.alignments[target], offset);
    const Hold store = name != 0 ? context.store_of(ObjectKind::kBuffer, name) : nullptr;
    holdings.buffers.set({target}, store);
    holder.set({target, index}, store);
}

void hold::indexed_buffers(Context& context, Perform perform, GLenum target, GLuint first,
                           GLsizei count, const GLuint* names) {
    if (!find_target(kBufferTargets, target)) return static_cast<void>(perform());
    bind_all(context, perform, indexed_holder(context, target), target, first, count, names);
}

void hold::feedback_buffer(Context& context, Perform perform, GLuint feedback, GLuint index,
                           GLuint name) {
    bind(context, perform, context.holdings.transform_feedbacks[feedback],
         {GL_TRANSFORM_FEEDBACK_BUFFER, index}, ObjectKind::kBuffer, name, kUnsure);
}

void hold::new_buffers(Context& context, Perform perform, GLsizei count, const GLuint* names) {
    perform();
    for (GLsizei i = 0; i < count && names[i] != 0; ++i)
        context.store_of(ObjectKind::kBuffer, names[i]);
}

void hold::vertex_buffer(Context& context, Perform perform, std::optional<GLuint> array,
                         GLuint index, GLuint name, GLintptr offset, GLsizei stride) {
    bind(context, perform, array_holder(context, array), {GL_VERTEX_BINDING_BUFFER, index},
         ObjectKind::kBuffer, name,
         [&](const Store*) { return offset >= 0 && stride >= 0 && stride <= kSafeStride; });
}

void hold::vertex_buffers(Context& context, Perform perform, std::optional<GLuint> array,
                          GLuint first, GLsizei count, const GLuint* names) {
    bind_all(context, perform, array_holder(context, array), GL_VERTEX_BINDING_BUFFER, first, count,
             names);
}

void hold::element_buffer(Context& context, Perform perform, GLuint array, GLuint name) {
    bind(context, perform, array_holder(context, array), {GL_ELEMENT_ARRAY_BUFFER},
         ObjectKind::kBuffer, name, [array](const Store*) { return array != 0; });
}

void hold::named_array(Context& context, Perform perform, GLuint array, GLuint name, GLenum which,
                       std::optional<GLenum> unit) {
    const unsigned slot =
        context.arrays.named_slot(which, unit ? std::optional(*unit - GL_TEXTURE0) : unit);
    bind(context, perform, array_holder(context, array), array_slot(context, slot),
         ObjectKind::kBuffer, name, kUnsure);
}

void hold::attribute_array(Context& context, Perform perform, GLuint array, GLuint name,
                           GLuint index) {
    bind(context, perform, array_holder(context, array), {GL_VERTEX_BINDING_BUFFER, index},
         ObjectKind::kBuffer, name, kUnsure);
}

void hold::pointed(Context& context, unsigned slot) {
    Holder& holder = context.arrays.bound().holder;
    const Holder& bindings = context.holdings.buffers;
    const Slot place = array_slot(context, slot);
    const Hold* const buffer = bindings.find({GL_ARRAY_BUFFER});
    const Hold* const old = holder.find(place);
    if (buffer == nullptr || old == nullptr || *old != *buffer || !holder.is_exact())
        holder.set(place, buffer != nullptr ? *buffer : nullptr);
    if (bindings.is_exact()) return;
    for (const auto& [target, store] : bindings.entries()) {
        if (target == Slot{GL_ARRAY_BUFFER}) holder.offer(place, store);
    }
}

void hold::push_client_attributes(Context& context, Perform perform) {
    Holder saved = context.arrays.bound().holder;
    for (const GLenum target : {GL_ARRAY_BUFFER, GL_PIXEL_PACK_BUFFER, GL_PIXEL_UNPACK_BUFFER}) {
        for (const auto& [slot, store] : context.holdings.buffers.entries()) {
            if (slot == Slot{target}) saved.offer(slot, store);
        }
    }
    if (perform.succeeds(context))
        context.holdings.client_attribute_stack.push_back(std::move(saved));
}

/// Drivers differ in what they put back, so each slot may now have the old buffer or the new.
void hold::pop_client_attributes(Context& context, Perform perform) {
    std::vector<Holder>& stack = context.holdings.client_attribute_stack;
    perform();
    if (stack.empty()) return;
    for (const auto& [slot, store] : stack.back().entries()) {
        const bool is_contexts = slot.index == Slot{}.index && slot.target != GL_ELEMENT_ARRAY_BUFFER;
        (is_contexts ? context.holdings.buffers : context.arrays.bound().holder).offer(slot, store);
    }
    stack.pop_back();
}

void hold::renderbuffer(Context& context, Perform perform, GLuint name) {
    bind(context, perform, context.holdings.renderbuffer, {GL_RENDERBUFFER},
         ObjectKind::kRenderbuffer, name, kUnsure);
}

void hold::attachment(Context& context, Perform perform, GLenum target, GLenum point,
                      ObjectKind kind, GLuint name) {
    if (!perform.succeeds(context)) return;
    attach(context,
           context.integer(target == GL_READ_FRAMEBUFFER ? GL_READ_FRAMEBUFFER_BINDING
                                                         : GL_DRAW_FRAMEBUFFER_BINDING),
           point, kind, name);
}

void hold::named_attachment(Context& context, Perform perform, GLuint framebuffer, GLenum point,
                            ObjectKind kind, GLuint name) {
    if (perform.succeeds(context)) attach(context, framebuffer, point, kind, name);
}

void hold::deletion(Context& context, Perform perform, ObjectKind kind, GLsizei count,
                    const GLuint* names) {
    // First, since the driver may give a name to another thread's object as soon as it is free.
    for (GLsizei i = 0; i < count && is_shared(kind); ++i) {
        const Hold store = context.group.ledger.close(kind, names[i]);
        if (!store) continue;
        unbind_everywhere(context, store);
        if (kind == ObjectKind::kBuffer) leave_to_maker(context, store);
    }
    perform();
    for (GLsizei i = 0; i < count && !is_shared(kind); ++i) {
        if (kind == ObjectKind::kFramebuffer) {
            context.holdings.framebuffers.erase(names[i]);
        } else if (names[i] != 0 && context.gl.IsTransformFeedback(names[i]) == GL_FALSE) {
            context.holdings.transform_feedbacks.erase(names[i]);
        }
    }
}

void hold::tend(Context& context) {
    if (context.holdings.remains->has_any) free_remains(context);
    settle_textures(context);
}

}  // namespace goldpipe::host
