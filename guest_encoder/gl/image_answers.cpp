#include "guest_encoder/gl/image_answers.h"

#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/notes.h"
#include "guest_encoder/gl/object_names.h"

namespace goldpipe::guest {
namespace {

constexpr std::size_t kMostEntries = 1024;

std::optional<GLuint> framebuffer_on(const Context& context, GLenum target) {
    if (target == GL_READ_FRAMEBUFFER) return context.bound.read_framebuffer;
    if (target != GL_FRAMEBUFFER && target != GL_DRAW_FRAMEBUFFER) return std::nullopt;
    return context.bound.draw_framebuffer;
}

/// Null if shapes may change unseen: in a display list, or in another thread's unsent commands.
ImageAnswers* answers_of(Context& context) {
    const ShareGroup& group = *context.group;
    const Context* const unmarked = group.unmarked;
    if (group.reshapes_unseen || (unmarked != nullptr && unmarked != &context)) return nullptr;
    context.image_answers.follow(group.reshapings);
    return &context.image_answers;
}

Digest framebuffer_state(const Context& context, GLenum target, GLuint framebuffer) {
    if (framebuffer != 0) return context.image_answers.state_of(framebuffer);
    const Drawable* const surface =
        target == GL_READ_FRAMEBUFFER ? context.readable : context.drawable;
    return digest_of(surface != nullptr ? surface->serial : 0);
}

/// `ask()` gives the host's answer, or nothing if that is not one to keep.
std::optional<GLint> recall_or_ask(Context& context, const Digest& question, const auto& ask) {
    if (const std::optional<GLint> known = context.image_answers.recall(question)) return known;
    // Another thread may have reshaped something since this call began.
    if (context.is_behind()) context.catch_up();
    const std::optional<GLint> answer = ask();
    if (answer && context.forecast.doubts() == 0) context.image_answers.remember(question, *answer);
    return answer;
}

void answer_parameter(Context& context, const Digest& question, GLint* value, const auto& get) {
    *value = *recall_or_ask(context, question, [&] {
        get();
        return std::optional(*value);
    });
}

}  // namespace

void ImageAnswers::attach(GLuint framebuffer, GLenum point, const Attaching& call) {
    if (attachments_.size() >= kMostEntries) forget();
    const bool is_both = point == GL_DEPTH_STENCIL_ATTACHMENT;
    attachments_[{framebuffer, is_both ? GL_DEPTH_ATTACHMENT : point}] = call;
    if (is_both) attachments_[{framebuffer, GL_STENCIL_ATTACHMENT}] = call;
}

Digest ImageAnswers::state_of(GLuint framebuffer) const {
    Digester state{digest_of(framebuffer)};
    for (auto each = attachments_.lower_bound({framebuffer, 0});
         each != attachments_.end() && each->first.first == framebuffer; ++each) {
        wire::put_fields(state, each->first.second, each->second);
    }
    return state.digest;
}

std::optional<GLint> ImageAnswers::recall(const Digest& question) const {
    const auto entry = answers_.find(question);
    return entry != answers_.end() ? std::optional(entry->second) : std::nullopt;
}

void ImageAnswers::remember(const Digest& question, GLint answer) {
    if (answers_.size() == kMostEntries) answers_.clear();
    answers_[question] = answer;
}

void note::reshaping(Context& context) {
    if (context.lists.is_compiling()) context.group->reshapes_unseen = true;
    context.announce();
    context.group->count_reshaping();
}

void note::attachment(Context& context, GLenum target, GLenum point,
                      const ImageAnswers::Attaching& call) {
    context.image_answers.follow(context.group->reshapings);
    // Where a context lacks the target or the point, the call fails whatever its like has done.
    ImageAnswers::Attaching whole = call;
    whole[0] |= std::int64_t{target} << 16 | std::int64_t{point} << 32;
    if (const auto framebuffer = framebuffer_on(context, target))
        context.image_answers.attach(*framebuffer, point, whole);
}

void note::texture_parameter(Context& context, GLenum name) {
    if (name == GL_GENERATE_MIPMAP) context.group->reshapes_unseen = true;
    if (name == GL_TEXTURE_BASE_LEVEL || name == GL_TEXTURE_MAX_LEVEL) reshaping(context);
}

void note::pushed_attributes(Context& context, GLbitfield mask) {
    if ((mask & GL_TEXTURE_BIT) != 0) context.group->reshapes_unseen = true;
}

GLenum api::CheckFramebufferStatus(Context& context, GLenum target) {
    const std::optional<GLuint> framebuffer = framebuffer_on(context, target);
    // Before GL 4.1 it also depends on the draw buffers.
    if (!framebuffer || !context.kind.is_at_least(20, 41) || answers_of(context) == nullptr)
        return encode::CheckFramebufferStatus(context, target);
    GLenum status = GL_FRAMEBUFFER_COMPLETE;
    // For any other, the driver has something to tell a debugger.
    recall_or_ask(
        context, digest_of(framebuffer_state(context, target, *framebuffer), target), [&] {
            status = encode::CheckFramebufferStatus(context, target);
            return status == GL_FRAMEBUFFER_COMPLETE ? std::optional<GLint>(status) : std::nullopt;
        });
    return status;
}

void api::GetFramebufferAttachmentParameteriv(Context& context, GLenum target, GLenum point,
                                              GLenum name, GLint* value) {
    const auto get = [&] {
        encode::GetFramebufferAttachmentParameteriv(context, target, point, name, value);
    };
    const std::optional<GLuint> framebuffer = framebuffer_on(context, target);
    if (!framebuffer || value == nullptr || answers_of(context) == nullptr) return get();
    answer_parameter(
        context, digest_of(framebuffer_state(context, target, *framebuffer), target, point, name),
        value, get);
}

void api::GetTexLevelParameteriv(Context& context, GLenum target, GLint level, GLenum name,
                                 GLint* value) {
    const auto get = [&] { encode::GetTexLevelParameteriv(context, target, level, name, value); };
    const auto place = find_target(kTextureTargets, target);
    if (!place || target == GL_TEXTURE_BUFFER || value == nullptr) return get();
    const GLuint texture = context.bound.textures[context.bound.texture_unit][*place];
    // A name that another context has deleted may come to mean another texture.
    if (texture == kUnknownTexture || !is_known_name(context, ObjectKind::kTexture, texture) ||
        answers_of(context) == nullptr) {
        return get();
    }
    answer_parameter(context, digest_of(texture, target, level, name), value, get);
}

}  // namespace goldpipe::guest
