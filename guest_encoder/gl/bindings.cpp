// Binding textures, framebuffers, renderbuffers and transform feedback.
#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/notes.h"
#include "guest_encoder/gl/object_names.h"

namespace goldpipe::guest {
namespace {

void reserve_name(Context& context, ObjectKind kind, GLuint name) {
    const std::lock_guard lock(context.group->mutex);
    if (name != 0) context.names(kind).reserve(name);
}

/// Empty if it has never been bound.
std::optional<GLenum> target_of(Context& context, GLuint texture) {
    const std::lock_guard lock(context.group->mutex);
    const auto known = context.group->texture_targets.find(texture);
    if (known == context.group->texture_targets.end()) return std::nullopt;
    return known->second;
}

/// `unit` is a legal one.
template <typename Send>
void bind_texture(Context& context, GLuint unit, GLenum target, GLuint texture, Send send) {
    const auto position = find_target(kTextureTargets, target);
    if (!position) return send();

    const bool is_legal = context.mirror.find(kTextureTargets[*position].query) != nullptr;
    // Binding it again is how a program sees what another context, or a buffer's producer, has
    // done.
    GLuint& binding = context.textures_of(unit)[*position];
    if (is_legal && binding == texture && texture != kUnknownTexture && !context.group->is_shared &&
        target != GL_TEXTURE_EXTERNAL_OES) {
        return;
    }
    // A texture keeps the target that it was first bound to.
    const std::optional<GLenum> own = texture != 0 ? target_of(context, texture) : target;
    const bool suits =
        own ? own == target
            : !context.kind.is_core() || is_known_name(context, ObjectKind::kTexture, texture);
    if (!context.attempt(is_legal && suits, send)) return;
    if (own == target && target != GL_TEXTURE_EXTERNAL_OES) context.judge_binding();
    binding = texture;
    if (own == target) return;

    const std::lock_guard lock(context.group->mutex);
    if (context.group->texture_targets.insert_or_assign(texture, target).second) {
        context.names(ObjectKind::kTexture).reserve(texture);
    }
}

/// After a call that binds a texture to its own target. False unless that certainly worked.
bool note_bound_to_unit(Context& context, Size unit, GLuint texture) {
    if (unit >= context.identity.texture_unit_count) return false;
    auto& bindings = context.textures_of(unit.value());
    const std::lock_guard lock(context.group->mutex);
    const auto known = context.group->texture_targets.find(texture);
    const auto position = known != context.group->texture_targets.end()
                              ? find_target(kTextureTargets, known->second)
                              : std::nullopt;
    const bool is_certain =
        context.kind.is_desktop() && context.kind.version >= 45 && (texture == 0 || position);
    if (is_certain && position) {
        bindings[*position] = texture;
    } else {
        bindings.fill(is_certain ? 0 : kUnknownTexture);
    }
    return is_certain;
}

/// Desktop GL may want a name that glGen* gave.
bool may_bind(Context& context, ObjectKind kind, GLuint name) {
    return context.kind.is_es() || is_known_name(context, kind, name);
}

}  // namespace

void api::ActiveTexture(Context& context, GLenum texture) {
    const GLuint unit = texture - GL_TEXTURE0;
    if (!context.attempt(unit < context.identity.texture_unit_count,
                         [&] { encode::ActiveTexture(context, texture); })) {
        return;
    }
    context.judge_binding();
    context.textures_of(unit);
    context.bound.texture_unit = unit;
}

void api::BindTexture(Context& context, GLenum target, GLuint texture) {
    bind_texture(context, context.bound.texture_unit, target, texture,
                 [&] { encode::BindTexture(context, target, texture); });
}

void api::BindMultiTextureEXT(Context& context, GLenum unit, GLenum target, GLuint texture) {
    const auto send = [&] { encode::BindMultiTextureEXT(context, unit, target, texture); };
    if (context.kind.is_es() || unit - GL_TEXTURE0 >= context.identity.texture_unit_count)
        return send();
    bind_texture(context, unit - GL_TEXTURE0, target, texture, send);
}

void note::sampler_bound(Context& context, GLuint unit, GLuint sampler) {
    // Where that matters, no error is in doubt yet.
    if (context.forecast.doubts() != 1 || !context.kind.is_at_least(30, 33) ||
        unit >= context.identity.texture_unit_count ||
        !is_known_name(context, ObjectKind::kSampler, sampler)) {
        return;
    }
    context.forecast.cannot_fail();
    context.judge_binding();
}

void api::BindTextureUnit(Context& context, GLuint unit, GLuint texture) {
    encode::BindTextureUnit(context, unit, texture);
    if (note_bound_to_unit(context, unit, texture)) context.forecast.cannot_fail();
}

void api::BindTextures(Context& context, GLuint first, GLsizei count, const GLuint* textures) {
    encode::BindTextures(context, first, count, textures);
    if (count < 0 || Size(first) + count > context.identity.texture_unit_count) return;
    bool is_certain = count > 0;
    for (GLsizei i = 0; i < count; ++i)
        is_certain &= note_bound_to_unit(context, first + i, textures != nullptr ? textures[i] : 0);
    if (is_certain) context.forecast.cannot_fail();
}

void api::CreateTextures(Context& context, GLenum target, GLsizei count, GLuint* names) {
    create_objects(
        context, ObjectKind::kTexture, {Op::kCreateTextures, target, 0}, count, names,
        [&] { encode::CreateTextures(context, target, count, names); },
        [&](GLuint name) { context.group->texture_targets[name] = target; });
}

void api::TextureViewEXT(Context& context, GLuint texture, GLenum target, GLuint original,
                         GLenum format, GLuint first_level, GLuint levels, GLuint first_layer,
                         GLuint layers) {
    encode::TextureViewEXT(context, texture, target, original, format, first_level, levels,
                           first_layer, layers);
    const std::lock_guard lock(context.group->mutex);
    if (texture != 0) context.group->texture_targets.emplace(texture, GL_NONE);
}

void api::BindFramebuffer(Context& context, GLenum target, GLuint framebuffer) {
    const bool is_half = target == GL_DRAW_FRAMEBUFFER || target == GL_READ_FRAMEBUFFER;
    const bool is_certain = is_half ? context.kind.version >= 30
                                    : target == GL_FRAMEBUFFER &&
                                          context.mirror.find(GL_FRAMEBUFFER_BINDING) != nullptr;
    if (!context.attempt(is_certain && may_bind(context, ObjectKind::kFramebuffer, framebuffer),
                         [&] { encode::BindFramebuffer(context, target, framebuffer); })) {
        return;
    }
    reserve_name(context, ObjectKind::kFramebuffer, framebuffer);
    if (target != GL_READ_FRAMEBUFFER) context.bound.draw_framebuffer = framebuffer;
    if (target != GL_DRAW_FRAMEBUFFER) context.bound.read_framebuffer = framebuffer;
}

void api::BindRenderbuffer(Context& context, GLenum target, GLuint renderbuffer) {
    const bool is_certain =
        target == GL_RENDERBUFFER && context.mirror.find(GL_RENDERBUFFER_BINDING) != nullptr;
    if (!context.attempt(is_certain && may_bind(context, ObjectKind::kRenderbuffer, renderbuffer),
                         [&] { encode::BindRenderbuffer(context, target, renderbuffer); })) {
        return;
    }
    reserve_name(context, ObjectKind::kRenderbuffer, renderbuffer);
    context.bound.renderbuffer = renderbuffer;
}

// Active transform feedback makes several otherwise valid calls fail. The guest need only know
// when it certainly is not active.

void api::BeginTransformFeedback(Context& context, GLenum mode) {
    encode::BeginTransformFeedback(context, mode);
    context.bound.feedback_may_be_active = true;
}

void api::EndTransformFeedback(Context& context) {
    encode::EndTransformFeedback(context);
    context.bound.feedback_may_be_active = false;
}

void api::PauseTransformFeedback(Context& context) {
    encode::PauseTransformFeedback(context);
    context.bound.feedback_was_ever_paused = true;
}

void api::BindTransformFeedback(Context& context, GLenum target, GLuint feedback) {
    encode::BindTransformFeedback(context, target, feedback);
    // Only a paused object can be unbound, and then bound again, while it is active.
    if (context.bound.feedback_was_ever_paused) context.bound.feedback_may_be_active = true;
}

}  // namespace goldpipe::guest
