// The direct draws. Each goes as it is, unless it reads guest memory.
#include "guest_encoder/gl/array_element.h"
#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/client_arrays.h"

namespace goldpipe::guest {
namespace {

bool is_primitive(ContextKind kind, GLenum mode) {
    return mode <= (kind.is_compatibility() ? GL_POLYGON : GL_TRIANGLE_FAN) ||
           (mode >= GL_LINES_ADJACENCY && mode <= GL_PATCHES);
}

/// The host takes no draw into a display list, so the guest finds the errors too.
void compile(Context& context, Op op, bool is_valid, const Draw& draw, const void* indices) {
    const bool is_indexed = op == Op::kDrawElements || op == Op::kDrawElementsBaseVertex ||
                            op == Op::kDrawRangeElements || op == Op::kDrawRangeElementsBaseVertex;
    if (!is_indexed && op != Op::kDrawArrays) throw Refused(GL_INVALID_OPERATION);
    if (!is_primitive(context.kind, draw.mode) || (is_indexed && index_size(draw.index_type) == 0))
        throw Refused(GL_INVALID_ENUM);
    if (!is_valid) throw Refused(GL_INVALID_VALUE);
    send_as_vertices(context, draw, indices);
}

/// `is_valid` covers the arguments that only some draws have. An invalid draw reads nothing, and
/// goes to the host for its error.
template <auto Encode, typename... Arguments>
void submit(Context& context, Op op, bool is_valid, const Draw& draw, const void* indices,
            Arguments... arguments) {
    is_valid =
        is_valid && is_primitive(context.kind, draw.mode) && draw.count >= 0 && draw.instances >= 0;
    if (context.lists.is_compiling()) [[unlikely]]
        return compile(context, op, is_valid, draw, indices);
    const VertexArray& array = *context.bound.vertex_array;
    const bool may_read_memory =
        (array.in_guest_memory & (array.is_stale ? kAllSlots : array.enabled)) != 0 ||
        (draw.index_type != GL_NONE && !array.element_buffer);
    const bool is_empty = draw.count == 0 || draw.instances == 0;
    if (!is_valid || is_empty || !may_read_memory || !send_client_draw(context, draw, indices)) {
        Encode(context, arguments...);
    }

    // Under transform feedback, a draw can fail just for being one too many.
    const bool is_repeatable = is_valid && !is_empty && !context.bound.feedback_may_be_active;
    const auto key =
        std::uint64_t{static_cast<std::uint32_t>(op)} << 32 | draw.index_type << 8 | draw.mode;
    context.forecast.drew(is_repeatable ? key : 0,
                          context.bound.program ? context.bound.program->name : 0, array.name);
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

}  // namespace goldpipe::guest
