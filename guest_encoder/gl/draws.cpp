// The direct draws. Each goes as it is, unless it reads guest memory.
#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/client_arrays.h"

namespace goldpipe::guest {
namespace {

bool is_primitive(GLenum mode) {
    return mode <= GL_TRIANGLE_FAN || (mode >= GL_LINES_ADJACENCY && mode <= GL_PATCHES);
}

/// `is_valid` covers the arguments that only some draws have. An invalid draw reads nothing, and
/// goes to the host for its error.
template <auto Encode, typename... Arguments>
void submit(Context& context, Op op, bool is_valid, const Draw& draw, const void* indices,
            Arguments... arguments) {
    is_valid = is_valid && is_primitive(draw.mode) && draw.count >= 0 && draw.instances >= 0;
    const VertexArray& array = *context.bound.vertex_array;
    const bool may_read_memory = (array.enabled & array.in_guest_memory) != 0 ||
                                 (draw.index_type != GL_NONE && !array.element_buffer);
    const bool is_empty = draw.count == 0 || draw.instances == 0;
    if (!is_valid || is_empty || !may_read_memory || !send_client_draw(context, draw, indices)) {
        Encode(context, arguments...);
    }

    // Under transform feedback, a draw can fail just for being one too many.
    const bool is_repeatable = is_valid && !is_empty && !context.bound.feedback_may_be_active;
    const auto key =
        std::uint64_t{static_cast<std::uint32_t>(op)} << 32 | draw.index_type << 8 | draw.mode;
    context.forecast.drew(is_repeatable ? key : 0);
}

template <auto Encode, typename... Arguments>
void submit_arrays(Context& context, Op op, const Draw& draw, Arguments... rest) {
    submit<Encode>(context, op, draw.first >= 0, draw, nullptr, draw.mode, draw.first, draw.count,
                   rest...);
}

template <auto Encode, typename... Arguments>
void submit_elements(Context& context, Op op, const Draw& draw, const void* indices,
                     Arguments... rest) {
    submit<Encode>(context, op, index_size(draw.index_type) != 0, draw, indices, draw.mode,
                   draw.count, draw.index_type, indices, rest...);
}

/// The range is a hint that programs get wrong, so the indices themselves decide what is sent.
template <auto Encode, typename... Arguments>
void submit_range(Context& context, Op op, const Draw& draw, GLuint start, GLuint end,
                  const void* indices, Arguments... rest) {
    submit<Encode>(context, op, index_size(draw.index_type) != 0 && start <= end, draw, indices,
                   draw.mode, start, end, draw.count, draw.index_type, indices, rest...);
}

/// A multi-draw is its single draws, except that one negative count cancels them all.
/// `draw_one(i, count)` is called with no `i` for a draw that is there only to be checked.
template <typename DrawOne>
void split(const GLsizei* counts, GLsizei draw_count, DrawOne draw_one) {
    const std::span all(counts, counts != nullptr ? std::max(draw_count, 0) : 0);
    if (draw_count < 0 || std::ranges::any_of(all, [](GLsizei count) { return count < 0; })) {
        return draw_one(std::nullopt, -1);
    }
    if (all.empty()) return draw_one(std::nullopt, 0);
    for (std::size_t i = 0; i < all.size(); ++i) draw_one(i, all[i]);
}

}  // namespace

void api::DrawArrays(Context& context, GLenum mode, GLint first, GLsizei count) {
    submit_arrays<encode::DrawArrays>(context, Op::kDrawArrays, {mode, count, GL_NONE, first});
}

void api::DrawArraysInstanced(Context& context, GLenum mode, GLint first, GLsizei count,
                              GLsizei instances) {
    submit_arrays<encode::DrawArraysInstanced>(context, Op::kDrawArraysInstanced,
                                               {mode, count, GL_NONE, first, instances}, instances);
}

void api::DrawArraysInstancedBaseInstanceEXT(Context& context, GLenum mode, GLint first,
                                             GLsizei count, GLsizei instances,
                                             GLuint base_instance) {
    submit_arrays<encode::DrawArraysInstancedBaseInstanceEXT>(
        context, Op::kDrawArraysInstancedBaseInstanceEXT,
        {mode, count, GL_NONE, first, instances, base_instance}, instances, base_instance);
}

void api::DrawElements(Context& context, GLenum mode, GLsizei count, GLenum type,
                       const void* indices) {
    submit_elements<encode::DrawElements>(context, Op::kDrawElements, {mode, count, type}, indices);
}

void api::DrawElementsBaseVertex(Context& context, GLenum mode, GLsizei count, GLenum type,
                                 const void* indices, GLint base_vertex) {
    submit_elements<encode::DrawElementsBaseVertex>(context, Op::kDrawElementsBaseVertex,
                                                    {mode, count, type, base_vertex}, indices,
                                                    base_vertex);
}

void api::DrawElementsInstanced(Context& context, GLenum mode, GLsizei count, GLenum type,
                                const void* indices, GLsizei instances) {
    submit_elements<encode::DrawElementsInstanced>(
        context, Op::kDrawElementsInstanced, {mode, count, type, 0, instances}, indices, instances);
}

void api::DrawElementsInstancedBaseVertex(Context& context, GLenum mode, GLsizei count, GLenum type,
                                          const void* indices, GLsizei instances,
                                          GLint base_vertex) {
    submit_elements<encode::DrawElementsInstancedBaseVertex>(
        context, Op::kDrawElementsInstancedBaseVertex, {mode, count, type, base_vertex, instances},
        indices, instances, base_vertex);
}

void api::DrawElementsInstancedBaseInstanceEXT(Context& context, GLenum mode, GLsizei count,
                                               GLenum type, const void* indices, GLsizei instances,
                                               GLuint base_instance) {
    submit_elements<encode::DrawElementsInstancedBaseInstanceEXT>(
        context, Op::kDrawElementsInstancedBaseInstanceEXT,
        {mode, count, type, 0, instances, base_instance}, indices, instances, base_instance);
}

void api::DrawElementsInstancedBaseVertexBaseInstanceEXT(Context& context, GLenum mode,
                                                         GLsizei count, GLenum type,
                                                         const void* indices, GLsizei instances,
                                                         GLint base_vertex, GLuint base_instance) {
    submit_elements<encode::DrawElementsInstancedBaseVertexBaseInstanceEXT>(
        context, Op::kDrawElementsInstancedBaseVertexBaseInstanceEXT,
        {mode, count, type, base_vertex, instances, base_instance}, indices, instances, base_vertex,
        base_instance);
}

void api::DrawRangeElements(Context& context, GLenum mode, GLuint start, GLuint end, GLsizei count,
                            GLenum type, const void* indices) {
    submit_range<encode::DrawRangeElements>(context, Op::kDrawRangeElements, {mode, count, type},
                                            start, end, indices);
}

void api::DrawRangeElementsBaseVertex(Context& context, GLenum mode, GLuint start, GLuint end,
                                      GLsizei count, GLenum type, const void* indices,
                                      GLint base_vertex) {
    submit_range<encode::DrawRangeElementsBaseVertex>(context, Op::kDrawRangeElementsBaseVertex,
                                                      {mode, count, type, base_vertex}, start, end,
                                                      indices, base_vertex);
}

void api::MultiDrawArraysEXT(Context& context, GLenum mode, const GLint* firsts,
                             const GLsizei* counts, GLsizei draw_count) {
    split(counts, draw_count, [&](std::optional<std::size_t> i, GLsizei count) {
        DrawArrays(context, mode, i ? firsts[*i] : 0, count);
    });
}

void api::MultiDrawElementsEXT(Context& context, GLenum mode, const GLsizei* counts, GLenum type,
                               const void* const* indices, GLsizei draw_count) {
    split(counts, draw_count, [&](std::optional<std::size_t> i, GLsizei count) {
        DrawElements(context, mode, count, type, i ? indices[*i] : nullptr);
    });
}

void api::MultiDrawElementsBaseVertexEXT(Context& context, GLenum mode, const GLsizei* counts,
                                         GLenum type, const void* const* indices,
                                         GLsizei draw_count, const GLint* base_vertices) {
    split(counts, draw_count, [&](std::optional<std::size_t> i, GLsizei count) {
        DrawElementsBaseVertex(context, mode, count, type, i ? indices[*i] : nullptr,
                               i && base_vertices != nullptr ? base_vertices[*i] : 0);
    });
}

}  // namespace goldpipe::guest
