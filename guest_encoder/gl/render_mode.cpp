// Selection and feedback. The host has buffers of its own, whose contents come back as a mode ends.
#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/context.h"

namespace goldpipe::guest {

void api::SelectBuffer(Context& context, GLsizei size, GLuint* buffer) {
    context.require_opcode(Op::kSelectBuffer);
    if (context.attempt(false, [&] { message::SelectBuffer(context, size); }))
        context.mode_buffers.selection = {buffer, buffer != nullptr ? Size(size).value() : 0};
}

void api::FeedbackBuffer(Context& context, GLsizei size, GLenum type, GLfloat* buffer) {
    context.require_opcode(Op::kFeedbackBuffer);
    if (context.attempt(false,
                        [&] { message::FeedbackBuffer(context, size, type, buffer != nullptr); })) {
        context.mode_buffers.feedback = {buffer, buffer != nullptr ? Size(size).value() : 0};
    }
}

GLint api::RenderMode(Context& context, GLenum mode) {
    context.require_opcode(Op::kRenderMode);
    ModeBuffers& buffers = context.mode_buffers;
    auto [result, ended_mode, values] = message::RenderMode(context, mode);
    const std::span<std::byte> room = ended_mode == GL_SELECT
                                          ? std::as_writable_bytes(buffers.selection)
                                          : std::as_writable_bytes(buffers.feedback);
    values.copy_to(room.data(), std::min<std::size_t>(values.size(), room.size()));
    if (mode == GL_RENDER || mode == GL_SELECT || mode == GL_FEEDBACK) buffers.mode = mode;
    return result;
}

}  // namespace goldpipe::guest
