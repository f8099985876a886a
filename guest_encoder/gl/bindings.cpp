// Binding textures, framebuffers, renderbuffers and transform feedback.
#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/context.h"

namespace goldpipe::guest {
namespace {

void reserve_name(Context& context, ObjectKind kind, GLuint name) {
    const std::lock_guard lock(context.group->mutex);
    if (name != 0) context.names(kind).reserve(name);
}

/// A texture keeps the target that it was first bound to.
bool suits(Context& context, GLuint texture, GLenum target) {
    const std::lock_guard lock(context.group->mutex);
    const auto known = context.group->texture_targets.find(texture);
    return known == context.group->texture_targets.end() || known->second == target;
}

}  // namespace

void api::ActiveTexture(Context& context, GLenum texture) {
    const GLuint unit = texture - GL_TEXTURE0;
    if (!context.attempt(unit < context.identity.texture_unit_count,
                         [&] { encode::ActiveTexture(context, texture); })) {
        return;
    }
    if (unit >= context.bound.textures.size()) context.bound.textures.resize(unit + 1);
    context.bound.texture_unit = unit;
}

void api::BindTexture(Context& context, GLenum target, GLuint texture) {
    const auto send = [&] { encode::BindTexture(context, target, texture); };
    const auto position = find_target(kTextureTargets, target);
    if (!position) return send();

    const bool is_legal = context.mirror.find(kTextureTargets[*position].query) != nullptr;
    // Binding it again is how a program sees what another context, or a buffer's producer, has
    // done.
    const bool is_bound = context.bound.textures[context.bound.texture_unit][*position] == texture;
    if (is_legal && is_bound && !context.group->is_shared && target != GL_TEXTURE_EXTERNAL_OES)
        return;
    if (!context.attempt(is_legal && suits(context, texture, target), send)) return;
    context.bound.textures[context.bound.texture_unit][*position] = texture;
    if (texture == 0) return;

    const std::lock_guard lock(context.group->mutex);
    if (context.group->texture_targets.insert_or_assign(texture, target).second) {
        context.names(ObjectKind::kTexture).reserve(texture);
    }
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
    const bool is_certain = is_half ? context.identity.version >= 30
                                    : target == GL_FRAMEBUFFER &&
                                          context.mirror.find(GL_FRAMEBUFFER_BINDING) != nullptr;
    if (!context.attempt(is_certain,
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
    if (!context.attempt(is_certain,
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
