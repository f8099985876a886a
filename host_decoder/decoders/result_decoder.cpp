#include "host_decoder/decoders/result_decoder.h"

#include "host_decoder/gl/answers.h"
#include "host_decoder/gl/buffer_copies.h"

namespace goldpipe::host {
namespace {

using State = wire::QueryResult::State;

wire::QueryResult result_of(Context& context, const Unobserved& unobserved, GuestName name) {
    const Driver& gl = context.gl;
    const GLuint query = context.objects.find(ObjectKind::kQuery, name);
    GLuint narrow = GL_FALSE;
    gl.GetQueryObjectuiv(query, GL_QUERY_RESULT_AVAILABLE, &narrow);
    if (unobserved.failed()) return {};
    if (narrow == GL_FALSE) return {.state = State::kPending};
    GLuint64 wide = 0;
    gl.GetQueryObjectui64vEXT(query, GL_QUERY_RESULT, &wide);
    if (!unobserved.failed()) return {wide, State::kThere};
    gl.GetQueryObjectuiv(query, GL_QUERY_RESULT, &narrow);
    return {narrow, unobserved.failed() ? State::kUnknown : State::kThere};
}

/// It would take the pointers to the results for offsets.
bool has_query_buffer(Context& context, const Unobserved& unobserved) {
    const bool has = context.kind.is_desktop() && context.integer(GL_QUERY_BUFFER_BINDING) != 0;
    return !unobserved.failed() && has;
}

/// A guest may exit without reading these replies. The commands behind them still count.
void answer_unless_gone(const auto& answer) {
    try {
        answer();
    } catch (const PipeClosed&) {
    }
}

}  // namespace

Context* ResultDecoder::able_context() const {
    Context* const context = current_.gl();
    return context != nullptr && !context->is_compiling && !context->is_in_primitive() ? context
                                                                                       : nullptr;
}

void ResultDecoder::poll_queries(std::span<const GLuint> queries) {
    if (queries.size() > wire::kMostPolledQueries) throw ProtocolError("it has too many queries");
    std::vector<wire::QueryResult> results;
    if (Context* const context = able_context()) {
        const Pulse::Beat beat(link_.tally.pulse);
        const Unobserved unobserved(*context);
        bool is_behind = false;
        for (const GLuint query :
             has_query_buffer(*context, unobserved) ? queries.first(0) : queries) {
            const wire::QueryResult result = result_of(*context, unobserved, GuestName{query});
            // One may be done since an earlier one was asked about, and yet must not overtake it.
            is_behind |= result.state == State::kPending;
            results.push_back(is_behind && result.state == State::kThere
                                  ? wire::QueryResult{.state = State::kPending}
                                  : result);
        }
    }
    answer_unless_gone([&] { answer::PollQueries(call_, results); });
}

void ResultDecoder::poll_reset() {
    GLenum status = GL_NO_ERROR;
    if (Context* const context = able_context()) {
        const Pulse::Beat beat(link_.tally.pulse);
        const Unobserved unobserved(*context);
        status = context->gl.GetGraphicsResetStatus();
    }
    answer_unless_gone([&] { answer::PollReset(call_, status); });
}

void ResultDecoder::read_ahead(GuestName buffer, std::int64_t offset, std::int64_t length,
                               wire::RegionKey key, std::uint64_t serial) {
    if (offset < 0 || length <= 0) throw ProtocolError("its range is not legal");
    const std::size_t place = wire::place_of_read_ahead(offset);
    const std::shared_ptr<Region> region = regions_.find(key, (Size(length) + place).value());
    Context* const context = able_context();
    if (!region || context == nullptr) return;

    const Pulse::Beat beat(link_.tally.pulse);
    std::shared_ptr<const std::byte> copy =
        copy_buffer(*context, current_.whole_offer(),
                    context->objects.find(ObjectKind::kBuffer, buffer), offset, length);
    if (!copy) return;
    link_.staged_to_guest += length;
    current_.with_next_signal([copy = std::move(copy), region, place, length, serial] {
        std::memcpy(region->bytes().data() + place, copy.get(), length);
        std::memcpy(region->bytes().data(), &serial, sizeof(serial));
    });
}

}  // namespace goldpipe::host
