// Selection and feedback. The driver keeps the pointer that it is given, so the memory is the
// host's.
#include "host_decoder/gl/call.h"
#include "host_decoder/gl/context.h"
#include "host_decoder/gl/decoders.h"

namespace goldpipe::host {
namespace {

/// Calls `give(values)`. The driver goes on with the old buffer if that fails.
template <typename Give>
void replace(Context& context, ModeBuffer& buffer, GLsizei size, Give give) {
    ModeBuffer fresh(context.group.quotas.gpu_memory);
    const Size bytes = Size(size) * sizeof(std::uint32_t);
    if (bytes > wire::kMaxBody / 2 || !fresh.charge.try_grow(bytes.value()))
        throw Refusal{GL_OUT_OF_MEMORY};
    fresh.values.reserve(std::max(size, 1));
    fresh.values.resize(std::max(size, 0));
    context.errors.collect();
    give(fresh.values.data());
    if (!context.errors.collect()) buffer = std::move(fresh);
}

/// Each hit is the number of its names, two depths, and the names.
Size length_of_hits(std::span<const std::uint32_t> values, GLint hits) {
    Size length;
    for (; hits > 0 && length < values.size(); --hits) length = length + 3 + values[length.value()];
    return length;
}

}  // namespace

void decode::SelectBuffer(Context& context, Call& /*call*/, GLsizei size) {
    replace(context, context.selection, size,
            [&](std::uint32_t* values) { context.gl.SelectBuffer(size, values); });
}

void decode::FeedbackBuffer(Context& context, Call& /*call*/, GLsizei size, GLenum type,
                            bool has_buffer) {
    replace(context, context.feedback, size, [&](std::uint32_t* values) {
        context.gl.FeedbackBuffer(size, type,
                                  has_buffer ? reinterpret_cast<GLfloat*>(values) : nullptr);
    });
}

void decode::RenderMode(Context& context, Call& call, GLenum mode) {
    if (!context.kind.is_compatibility()) throw Refusal{GL_INVALID_OPERATION};
    const GLenum ended = context.integer(GL_RENDER_MODE);
    context.errors.latch();
    const GLint result = context.gl.RenderMode(mode);
    std::span<const std::uint32_t> values;
    if (ended == GL_SELECT) values = context.selection.values;
    if (ended == GL_FEEDBACK) values = context.feedback.values;
    // A negative result says that the buffer is full.
    if (result >= 0)
        values = filled_part(values, ended == GL_SELECT ? length_of_hits(values, result) : result);
    answer::RenderMode(call, context.outcome(), result, ended, wire::Bytes(values));
}

}  // namespace goldpipe::host
