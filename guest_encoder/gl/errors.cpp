// glGetError, and what becomes of the driver's own failures.
#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/entry.h"
#include "transport/guest/fault.h"

namespace goldpipe::guest {
namespace {

/// Asks the host, unless it has gone or goes in the meantime.
std::optional<GLenum> ask_while_connected(Context& context, GLenum (*ask)(Context&)) {
    try {
        if (!context.is_lost) return ask(context);
    } catch (const PipeClosed& cause) {
        keep_error(context, cause);
    }
    return std::nullopt;
}

GLenum reset_status(Context& context) {
    if (!context.stream->knows(Op::kPollReset)) return encode::GetGraphicsResetStatus(context);
    if (const std::optional<GLenum> known = context.reset_watch.recall(*context.stream))
        return *known;
    const GLenum status = encode::GetGraphicsResetStatus(context);
    // Where the context lacks the call, each must raise its error.
    return context.reset_watch.settle(status, context.forecast.doubts() == 0);
}

}  // namespace

void keep_error(Context& context, const std::exception& failure) noexcept {
    const auto* const refused = dynamic_cast<const Refused*>(&failure);
    const GLenum error = refused != nullptr ? refused->error : absorb(failure).gl;
    try {
        if (error != GL_CONTEXT_LOST) return context.raise(error);
    } catch (const std::exception& cause) {
        absorb(cause);
    }
    context.is_lost = true;
}

GLenum api::GetError(Context& context) {
    // Where objects are shared, another thread's calls can decide whether this one's fail.
    const bool is_known = context.forecast.doubts() == 0 && !context.group->is_shared;
    if (!context.is_lost && (is_known || !context.identity.reports_errors)) return GL_NO_ERROR;

    if (const std::optional<GLenum> error = ask_while_connected(context, encode::GetError)) {
        context.forecast.checked(*error == GL_NO_ERROR);
        if (*error != GL_NO_ERROR) context.image_answers.forget();
        return *error;
    }
    // Only once, because programs loop until glGetError is clear.
    return std::exchange(context.has_reported_loss, true) ? GL_NO_ERROR : GL_CONTEXT_LOST;
}

GLenum api::GetGraphicsResetStatus(Context& context) {
    return ask_while_connected(context, reset_status).value_or(GL_UNKNOWN_CONTEXT_RESET);
}

}  // namespace goldpipe::guest
