// Textures in units, and the buffers, views and images behind them.
#include "host_decoder/gl/allocation.h"
#include "host_decoder/gl/holds.h"
#include "transport/api/targets.h"

namespace goldpipe::host {
namespace {

/// No driver has a unit past this.
constexpr GLuint kMostUnits = 1024;

void raise_to(std::atomic<GLuint>& highest, GLuint value) {
    for (GLuint seen = highest; seen < value && !highest.compare_exchange_weak(seen, value);) {
    }
}

/// The call goes into a display list, and may or may not take effect now.
void compile(Context& context, Perform perform) {
    context.group.listed.may_rebind = true;
    context.holdings.doubt_textures();
    perform();
}

GLenum target_of(Context& context, const Hold& texture) {
    if (texture->target == GL_NONE) {
        const Unobserved unobserved(context);
        texture->target = Subject{GL_NONE, texture->name}.find_target(context);
    }
    return texture->target;
}

/// Calls `visit(unit, store)` for each, with null for zero. A name that is not there is passed
/// over.
void for_each_unit(Context& context, GLuint first, GLsizei count, const GLuint* names,
                   const auto& visit) {
    for (GLsizei i = 0; i < count && std::uint64_t{first} + i < kMostUnits; ++i) {
        const GLuint name = names != nullptr ? names[i] : 0;
        Hold store = context.group.ledger.find(ObjectKind::kTexture, name);
        if (!store && name != 0 && context.gl.IsTexture(name))
            store = context.store_of(ObjectKind::kTexture, name);
        if (store || name == 0) visit(first + i, store);
    }
}

std::uint64_t top_of_attribute_stack(const Context& context) {
    return std::uint64_t{1} << context.integer(GL_ATTRIB_STACK_DEPTH) % 64;
}

void settle_slot(Context& context, const Target& target, GLuint unit) {
    Holder& holder = context.holdings.textures;
    const Slot slot{target.name, unit};
    const GLuint name = context.integer(target.query);
    const Hold* const old = holder.find(slot);
    if (name == 0) {
        if (old != nullptr) holder.set(slot, nullptr);
    } else if (old == nullptr || !*old || (*old)->name != name) {
        holder.set(slot, context.group.ledger.open_doubted(name));
    } else if ((*old)->is_deleted) {
        holder.offer(slot, context.group.ledger.find(ObjectKind::kTexture, name));
    }
    if (context.group.listed.defines_images) measure_texture(context, target.name);
}

}  // namespace

void hold::active_unit(Context& context, Perform perform, GLenum unit) {
    Holdings& holdings = context.holdings;
    const GLuint index = unit - GL_TEXTURE0;
    if (context.is_compiling) {
        if (index < kMostUnits) raise_to(context.group.listed.last_unit, index);
        return compile(context, perform);
    }
    if (index <= holdings.last_unit) {
        perform();
    } else if (perform.succeeds(context)) {
        holdings.last_unit = index;
    } else {
        return;
    }
    holdings.active_unit = index;
}

void hold::texture(Context& context, Perform perform, GLenum target, GLuint name,
                   std::optional<GLenum> unit) {
    if (context.is_compiling) {
        const std::optional<std::size_t> place = find_target(kTextureTargets, target);
        const Hold store = name != 0 && name != kUnknownName && place
                               ? context.store_of(ObjectKind::kTexture, name)
                               : nullptr;
        if (store) store->is_listed = true;
        if (place) context.group.listed.targets |= 1U << *place;
        if (unit && *unit - GL_TEXTURE0 < kMostUnits)
            raise_to(context.group.listed.last_unit, *unit - GL_TEXTURE0);
        if (context.holdings.open_list) context.holdings.open_list->last_texture = store;
        return compile(context, perform);
    }
    Holder& holder = context.holdings.textures;
    const Slot slot{target, unit ? *unit - GL_TEXTURE0 : context.active_unit()};
    bool is_proven = false;
    const auto is_sure = [&](const Store* store) {
        return is_proven = store == nullptr || store->target == target;
    };
    const Hold* const old = holder.find(slot);
    const Store* const before = old != nullptr ? old->get() : nullptr;
    if (!bind(context, perform, holder, slot, ObjectKind::kTexture, name, is_sure) || is_proven)
        return;
    const Hold& after = *holder.find(slot);
    if (after && after.get() != before) after->target.store(target, std::memory_order_relaxed);
}

void hold::textures(Context& context, Perform perform, GLuint first, GLsizei count,
                    const GLuint* names) {
    Holder& holder = context.holdings.textures;
    const bool has_succeeded = perform.succeeds(context) && !context.is_compiling;
    for_each_unit(context, first, count, names, [&](GLuint unit, const Hold& store) {
        if (store) {
            const Slot slot{target_of(context, store), unit};
            has_succeeded ? holder.set(slot, store) : holder.offer(slot, store);
        } else if (has_succeeded) {
            holder.let_go_if([&](const Holder::Entry& each) {
                return each.slot.index == unit && each.slot.target != GL_IMAGE_BINDING_NAME;
            });
        }
    });
}

void hold::image_textures(Context& context, Perform perform, GLuint first, GLsizei count,
                          const GLuint* names) {
    Holder& holder = context.holdings.textures;
    const bool has_succeeded = perform.succeeds(context) && !context.is_compiling;
    for_each_unit(context, first, count, names, [&](GLuint unit, const Hold& store) {
        const Slot slot{GL_IMAGE_BINDING_NAME, unit};
        if (!store && holder.find(slot) == nullptr) return;
        has_succeeded ? holder.set(slot, store) : holder.offer(slot, store);
    });
}

void hold::push_attributes(Context& context, Perform perform, GLbitfield mask) {
    perform();
    if ((mask & GL_TEXTURE_BIT) == 0) return;
    if (context.is_compiling) {
        context.group.listed.may_rebind = true;
    } else {
        context.holdings.pushed_textures |= top_of_attribute_stack(context);
    }
}

void hold::pop_attributes(Context& context, Perform perform) {
    std::uint64_t& pushed = context.holdings.pushed_textures;
    if (context.is_compiling) return compile(context, perform);
    const std::uint64_t top = pushed != 0 ? top_of_attribute_stack(context) : 0;
    const bool may_rebind = (pushed & top) != 0 || context.group.listed.may_rebind;
    pushed &= ~top;
    if (may_rebind) context.holdings.doubt_textures();
    perform();
    settle_textures(context);
}

void hold::settle_textures(Context& context) {
    Holdings& holdings = context.holdings;
    // A list would take the calls by which the units are visited.
    if (!holdings.is_in_doubt() || context.is_compiling) return;
    const Unobserved unobserved(context);
    std::uint32_t targets = context.group.listed.targets;
    GLuint last_unit = std::max<GLuint>(context.group.listed.last_unit, holdings.last_unit);
    for (const auto& [slot, store] : holdings.textures.entries()) {
        const std::optional<std::size_t> place = find_target(kTextureTargets, slot.target);
        if (!place) continue;
        targets |= 1U << *place;
        last_unit = std::max(last_unit, slot.index);
    }

    const GLuint active = context.active_unit();
    for (GLuint unit = 0; unit <= last_unit; ++unit) {
        if (last_unit != 0) context.gl.ActiveTexture(GL_TEXTURE0 + unit);
        if (unit > holdings.last_unit && unobserved.failed()) break;
        holdings.active_unit = unit;
        for (std::uint32_t rest = targets; rest != 0; rest &= rest - 1)
            settle_slot(context, kTextureTargets[std::countr_zero(rest)], unit);
        if (last_unit > holdings.last_unit) static_cast<void>(unobserved.failed());
    }
    if (last_unit != 0) context.gl.ActiveTexture(GL_TEXTURE0 + active);
    holdings.active_unit = active;
    holdings.end_doubt();
}

void hold::texture_buffer(Context& context, Perform perform, const Subject& subject, GLuint name) {
    if (!perform.succeeds(context)) return;
    Hold store = name != 0 ? context.store_of(ObjectKind::kBuffer, name) : nullptr;
    subject.texture_store(context)->with_parts(
        [&](Holder& holder) { holder.set({GL_TEXTURE_BUFFER}, std::move(store)); });
}

void hold::view(Context& context, Perform perform, GLuint name, GLuint original) {
    const Hold origin = context.group.ledger.find(ObjectKind::kTexture, original);
    if (perform.succeeds(context) && origin)
        context.store_of(ObjectKind::kTexture, name)->borrow(origin->lend());
}

void hold::image(Context& context, Perform perform, const Subject& subject,
                 const GuestImage* source) {
    if (perform.succeeds(context) && source != nullptr)
        subject.store(context)->borrow(source->memory);
}

GLuint64 hold::handle(Context& context, Perform perform, GLuint name) {
    const GLuint64 handle = perform();
    if (handle != 0)
        context.group.ledger.remember(handle, context.store_of(ObjectKind::kTexture, name));
    return handle;
}

void hold::residence(Context& context, Perform perform, GLuint64 handle, bool is_resident) {
    if (!perform.succeeds(context)) return;
    Holder& holder = context.holdings.handles;
    is_resident ? holder.set({handle}, context.group.ledger.recall(ObjectKind::kTexture, handle))
                : holder.erase({handle});
}

}  // namespace goldpipe::host
