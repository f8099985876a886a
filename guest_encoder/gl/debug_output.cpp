// KHR_debug. The callback runs in the guest, on the program's thread, as a GL call returns.
#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/context.h"

namespace goldpipe::guest {

void Context::review_debug_output() {
    watches_debug_output_ = debug.has_messages || debug.is_listening();
}

void Context::expect_debug_messages() {
    debug.has_messages = true;
    review_debug_output();
}

void Context::deliver_debug_messages() {
    if (primitive.may_be_open) return;  // The callback could call no GL there.
    // A program may wait for word of an error without making another call. Only a debug context
    // owes it any other message, and wlroots asks for synchronous output in an ordinary one.
    const bool is_urgent =
        forecast.doubts() != 0 || (state(GL_DEBUG_OUTPUT_SYNCHRONOUS) != 0 &&
                                   (state(GL_CONTEXT_FLAGS) & GL_CONTEXT_FLAG_DEBUG_BIT) != 0);
    if (!debug.has_messages && !(is_urgent && forecast.sent_since_reply())) return;
    debug.has_messages = false;
    review_debug_output();

    // All are read before the first is delivered, in case the callback calls GL.
    for (const auto& [message, text] : message::TakeDebugMessages(*this)) {
        if (debug.function == nullptr) break;
        debug.function(message.source, message.type, message.id, message.severity,
                       static_cast<GLsizei>(text.size()), text.c_str(), debug.argument);
    }
}

void api::DebugMessageCallback(Context& context, GLDEBUGPROC function, const void* argument) {
    if (context.debug.function != nullptr) {
        // What happened under the old callback is the old callback's.
        if (message::TakeOutcome(context).debug_messages) context.end_call();
    }
    message::DebugMessageCallback(context, function != nullptr);
    context.debug.function = function;
    context.debug.argument = argument;
    context.review_debug_output();
}

GLuint api::GetDebugMessageLog(Context& context, GLuint count, GLsizei capacity, GLenum* sources,
                               GLenum* types, GLuint* ids, GLenum* severities, GLsizei* lengths,
                               GLchar* text) {
    const auto log = message::GetDebugMessageLog(context, count, capacity, text != nullptr);
    const auto give = [](const auto& values, auto* output) {
        if (output != nullptr) std::ranges::copy(values, output);
    };
    give(log.sources, sources);
    give(log.types, types);
    give(log.ids, ids);
    give(log.severities, severities);
    give(log.lengths, lengths);
    give(log.texts, text);
    return log.count;
}

}  // namespace goldpipe::guest
