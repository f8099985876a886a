#include "guest_encoder/gl/attribute_stacks.h"

#include "guest_encoder/gl/array_state.h"
#include "guest_encoder/gl/buffer_uses.h"
#include "guest_encoder/gl/calls.h"

namespace goldpipe::guest {
namespace {

constexpr std::array<GLenum, 3> kRestartState{GL_PRIMITIVE_RESTART, GL_PRIMITIVE_RESTART_INDEX,
                                              GL_PRIMITIVE_RESTART_FIXED_INDEX};

bool has_room(const Context& context, std::size_t depth, GLenum limit) {
    return context.kind.is_compatibility() && Size(depth) < context.mirror.integer(limit);
}

/// Drivers differ on a texture that has been deleted meanwhile.
void restore_textures(Context& context, const ServerAttributes& pushed) {
    context.bound.texture_unit = pushed.texture_unit;
    const std::lock_guard lock(context.group->mutex);
    for (std::size_t unit = 0; unit < context.bound.textures.size(); ++unit) {
        for (std::size_t target = 0; target < kTextureTargets.size(); ++target) {
            GLuint& bound = context.bound.textures[unit][target];
            const GLuint old = unit < pushed.textures.size() ? pushed.textures[unit][target] : 0;
            if (bound == old) continue;
            // They differ on the newer targets and the higher units, too.
            const bool is_certain = pushed.is_sure &&
                                    kTextureTargets[target].name == GL_TEXTURE_2D &&
                                    unit < context.identity.coordinate_unit_count &&
                                    (old == 0 || context.group->texture_targets.contains(old));
            bound = is_certain ? old : kUnknownTexture;
        }
    }
}

void restore_arrays(Context& context, ClientAttributes& pushed) {
    context.mirror.forget_changes(pushed.restart);
    VertexArray* const array = context.vertex_arrays.find(pushed.array.name);
    if (array == nullptr) return;
    *array = std::move(pushed.array);
    context.bound.vertex_array = array;
    context.bound.client_texture_unit = pushed.client_texture_unit;
    context.set_buffer_binding(GL_ARRAY_BUFFER, pushed.array_buffer);
}

/// Drivers differ on objects that have been deleted since the push.
void ask_for_client_state(Context& context) {
    context.bound.vertex_array = &vertex_array_named(context, context.ask(GL_VERTEX_ARRAY_BINDING));
    context.bound.client_texture_unit = context.ask(GL_CLIENT_ACTIVE_TEXTURE) - GL_TEXTURE0;
    context.bound.vertex_array->is_stale = true;
    refresh(context, *context.bound.vertex_array);
    for (const GLenum target : {GL_ARRAY_BUFFER, GL_PIXEL_PACK_BUFFER, GL_PIXEL_UNPACK_BUFFER}) {
        const GLuint name =
            context.ask(kBufferTargets[find_target(kBufferTargets, target).value()].query);
        context.set_buffer_binding(target, find_buffer(context, name));
    }
}

/// Mesa leaves the sizes of compressed blocks alone.
void restore_stores(Context& context, const PixelStores& stores) {
    for (const PixelStoreParameter& parameter : kPixelStoreParameters) {
        context.stores.pack.*parameter.field = stores.pack.*parameter.field;
        context.stores.unpack.*parameter.field = stores.unpack.*parameter.field;
    }
}

}  // namespace

void api::PushAttrib(Context& context, GLbitfield mask) {
    encode::PushAttrib(context, mask);
    if (!has_room(context, context.stacks.server.size(), GL_MAX_ATTRIB_STACK_DEPTH)) return;
    context.forecast.cannot_fail();
    const Bindings& bound = context.bound;
    context.stacks.server.emplace_back(
        ServerAttributes{mask, context.mirror.settings(), context.fixed_function,
                         (mask & GL_TEXTURE_BIT) != 0 ? bound.textures : TextureBindings(),
                         bound.texture_unit, context.lists.base, context.front.choice()});
}

void api::PopAttrib(Context& context) {
    encode::PopAttrib(context);
    if (context.stacks.server.empty()) return;
    const std::optional<ServerAttributes> pushed = std::move(context.stacks.server.back());
    context.stacks.server.pop_back();
    if (!context.stacks.server.empty() && context.stacks.server.back())
        context.stacks.server.back()->is_sure = false;
    if (!pushed) return context.lose_track();

    const auto has = [&](GLbitfield bits) { return (pushed->mask & bits) != 0; };
    // What has not changed since the push is the same, whichever group it is in.
    context.mirror.forget_changes(pushed->settings);
    if (!pushed->is_sure &&
        ((has(GL_TEXTURE_BIT) && pushed->texture_unit != context.bound.texture_unit) ||
         (has(GL_LIST_BIT) && pushed->list_base != context.lists.base))) {
        context.lose_track();
    }
    if (has(GL_VIEWPORT_BIT) && pushed->is_sure)
        context.mirror.restore(pushed->settings, GL_VIEWPORT);
    if (has(GL_ENABLE_BIT) && pushed->is_sure) {
        context.fixed_function = pushed->fixed_function;
    } else if (has(GL_ENABLE_BIT | GL_TEXTURE_BIT | GL_LIGHTING_BIT)) {
        context.fixed_function.assume_also(pushed->fixed_function);
    }
    if (has(GL_TEXTURE_BIT)) restore_textures(context, *pushed);
    if (has(GL_LIST_BIT)) context.lists.base = pushed->list_base;

    BufferChoice choice = context.front.choice();
    if (has(GL_COLOR_BUFFER_BIT) && context.bound.draw_framebuffer == 0)
        choice.draw = pushed->buffers.draw;
    if (has(GL_PIXEL_MODE_BIT) && context.bound.read_framebuffer == 0)
        choice.read = pushed->buffers.read;
    context.front.choose(context, choice);
}

void api::PushClientAttrib(Context& context, GLbitfield mask) {
    encode::PushClientAttrib(context, mask);
    if (!has_room(context, context.stacks.client.size(), GL_MAX_CLIENT_ATTRIB_STACK_DEPTH)) return;
    context.forecast.cannot_fail();
    context.stacks.client.push_back(
        {mask, context.stores, context.buffer_binding(GL_PIXEL_PACK_BUFFER),
         context.buffer_binding(GL_PIXEL_UNPACK_BUFFER), context.buffer_binding(GL_ARRAY_BUFFER),
         *context.bound.vertex_array, context.bound.client_texture_unit,
         context.mirror.settings(kRestartState), context.group->deletions});
}

void api::PopClientAttrib(Context& context) {
    encode::PopClientAttrib(context);
    if (context.stacks.client.empty()) return;
    ClientAttributes pushed = std::move(context.stacks.client.back());
    context.stacks.client.pop_back();
    if ((pushed.mask & GL_CLIENT_PIXEL_STORE_BIT) != 0) {
        restore_stores(context, pushed.stores);
        context.set_buffer_binding(GL_PIXEL_PACK_BUFFER, pushed.pack_buffer);
        context.set_buffer_binding(GL_PIXEL_UNPACK_BUFFER, pushed.unpack_buffer);
    }
    if ((pushed.mask & GL_CLIENT_VERTEX_ARRAY_BIT) != 0) restore_arrays(context, pushed);
    if (pushed.deletions != context.group->deletions) return ask_for_client_state(context);
    context.forecast.cannot_fail();
}

void api::ClientAttribDefaultEXT(Context& context, GLbitfield mask) {
    if (!context.attempt(true, {Op::kClientAttribDefaultEXT, 0, 0},
                         [&] { encode::ClientAttribDefaultEXT(context, mask); })) {
        return;
    }
    if ((mask & GL_CLIENT_PIXEL_STORE_BIT) != 0) {
        restore_stores(context, {});
        context.set_buffer_binding(GL_PIXEL_PACK_BUFFER, nullptr);
        context.set_buffer_binding(GL_PIXEL_UNPACK_BUFFER, nullptr);
    }
    if ((mask & GL_CLIENT_VERTEX_ARRAY_BIT) != 0) {
        VertexArray& array = *context.bound.vertex_array;
        for (VertexArray::Slot& slot : array.slots) slot = {.divisor = slot.divisor};
        array.enabled = array.in_guest_memory = 0;
        array.element_buffer.reset();
        context.set_buffer_binding(GL_ARRAY_BUFFER, nullptr);
        context.bound.client_texture_unit = 0;
        for (const GLenum name : kRestartState) context.mirror.forget(name);
    }
}

void api::PushClientAttribDefaultEXT(Context& context, GLbitfield mask) {
    PushClientAttrib(context, mask);
    ClientAttribDefaultEXT(context, mask);
}

}  // namespace goldpipe::guest
