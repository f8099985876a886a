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

void decode::DebugMessageCallback(Context& context, Call& /*call*/, bool has_callback) {
    context.gl.DebugMessageCallback(has_callback ? queue_message : nullptr, &context.debug_queue);
}

void decode::TakeDebugMessages(Context& context, Call& call) {
    const std::vector<wire::DebugReport> reports = context.debug_queue.take();
    answer::TakeDebugMessages(call, context.outcome(), reports);
}

void decode::GetDebugMessageLog(Context& context, Call& call, GLuint wanted, GLsizei capacity,
                                bool wants_text) {
    constexpr GLuint kMostMessages = 1 << 16;
    wanted = std::min(wanted, kMostMessages);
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
    const auto texts = filled_part(text, std::accumulate(lengths.begin(), lengths.end(), Size()));
    answer::GetDebugMessageLog(call, context.outcome(), count, filled_part(sources, count),
                               filled_part(types, count), filled_part(ids, count),
                               filled_part(severities, count), filled_part(lengths, count),
                               {texts.data(), texts.size()});
}

}  // namespace goldpipe::host
