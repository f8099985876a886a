// KHR_debug: the callback, and the log that serves when there is none.
#include <numeric>

#include "host_decoder/gl/call.h"
#include "host_decoder/gl/context.h"
#include "host_decoder/gl/decoders.h"

namespace goldpipe::host {
namespace {

void queue_message(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length,
                   const GLchar* text, const void* queue) {
    const std::string_view message = length < 0 ? text : std::string_view(text, length);
    static_cast<DebugQueue*>(const_cast<void*>(queue))->add({source, type, id, severity}, message);
}

}  // namespace

void decode::DebugMessageCallback(Context& context, Call& call) {
    const bool has_callback = call.read<std::uint32_t>() != 0;
    call.finish();
    context.gl.DebugMessageCallback(has_callback ? queue_message : nullptr, &context.debug_queue);
}

void decode::TakeDebugMessages(Context& context, Call& call) {
    call.finish();
    const wire::List messages = context.debug_queue.take();
    call.reply(context.outcome(), messages);
}

void decode::GetDebugMessageLog(Context& context, Call& call) {
    constexpr GLuint kMostMessages = 1 << 16;
    const GLuint wanted = std::min(call.read<GLuint>(), kMostMessages);
    auto capacity = call.read<GLsizei>();
    const bool wants_text = call.read<std::uint32_t>() != 0;
    call.finish();

    const auto sources = call.scratch<GLenum>(wanted);
    const auto types = call.scratch<GLenum>(wanted);
    const auto ids = call.scratch<GLuint>(wanted);
    const auto severities = call.scratch<GLenum>(wanted);
    const auto lengths = call.scratch<GLsizei>(wanted);
    const auto text = call.buffer<GLchar>(capacity);
    context.errors.latch();
    const GLuint count = context.gl.GetDebugMessageLog(
        wanted, capacity, sources.data(), types.data(), ids.data(), severities.data(),
        lengths.data(), wants_text ? text.data() : nullptr);
    call.reply(context.outcome(), count, filled_part(sources, count), filled_part(types, count),
               filled_part(ids, count), filled_part(severities, count), filled_part(lengths, count),
               filled_part(text, std::accumulate(lengths.begin(), lengths.end(), Size())));
}

}  // namespace goldpipe::host
