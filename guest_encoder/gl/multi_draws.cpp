// Draws whose arguments are in lists: multi-draws, and indirect draws.
#include <cstring>

#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/client_arrays.h"
#include "guest_encoder/gl/payloads.h"

namespace goldpipe::guest {
namespace {

struct DrawList {
    GLenum mode;
    GLsizei size;
    const GLsizei* counts;
    const GLint* firsts;  ///< The first vertices, or the base vertices. Null for zeros.
    std::optional<GLenum> index_type;
    const void* const* indices = nullptr;
};

void draw_one(Context& context, const DrawList& list, GLsizei count, GLint first,
              const void* indices) {
    if (!list.index_type) return api::DrawArrays(context, list.mode, first, count);
    if (first == 0) return api::DrawElements(context, list.mode, count, *list.index_type, indices);
    api::DrawElementsBaseVertex(context, list.mode, count, *list.index_type, indices, first);
}

/// As one call, so that a shader has gl_DrawID.
void send_whole(Context& context, const DrawList& list, std::span<const GLsizei> counts) {
    std::vector<GLint> firsts(counts.size());
    if (list.firsts != nullptr) std::copy_n(list.firsts, firsts.size(), firsts.begin());
    std::vector<std::uint64_t> offsets(list.index_type ? counts.size() : 0);
    std::vector<std::byte> indices;
    for (std::size_t i = 0; i < offsets.size(); ++i) {
        const auto* const start = static_cast<const std::byte*>(list.indices[i]);
        const bool is_in_buffer = context.bound.vertex_array->element_buffer != nullptr;
        offsets[i] = is_in_buffer ? offset_of(start) : indices.size();
        if (!is_in_buffer && start != nullptr) {
            indices.insert(indices.end(), start,
                           start + std::ptrdiff_t{counts[i]} * index_size(*list.index_type));
        }
    }
    message::MultiDraw(context, list.mode, list.index_type.value_or(GL_NONE), counts, firsts,
                       offsets, wire::Bytes(std::span<const std::byte>(indices)));
}

/// A multi-draw is its single draws, except that one negative count cancels them all.
void draw(Context& context, const DrawList& list) {
    const bool has_lists = list.counts != nullptr && (!list.index_type || list.indices != nullptr);
    const std::span counts(list.counts, has_lists ? std::max(list.size, 0) : 0);
    // These two are sent only to be checked.
    if (list.size < 0 || std::ranges::any_of(counts, [](GLsizei count) { return count < 0; }))
        return draw_one(context, list, -1, 0, nullptr);
    if (counts.empty() || (list.index_type && index_size(*list.index_type) == 0))
        return draw_one(context, list, 0, 0, nullptr);

    if (context.kind.is_desktop() && !context.lists.is_compiling() && client_slots(context) == 0)
        return send_whole(context, list, counts);
    for (std::size_t i = 0; i < counts.size(); ++i) {
        draw_one(context, list, counts[i], list.firsts != nullptr ? list.firsts[i] : 0,
                 list.index_type ? list.indices[i] : nullptr);
    }
}

template <typename T>
T read_at(const void* list, std::ptrdiff_t index, std::ptrdiff_t stride) {
    T value{};
    std::memcpy(&value, static_cast<const std::byte*>(list) + index * stride, sizeof(T));
    return value;
}

/// The compatibility profile takes the commands from the program's memory if no buffer is bound.
/// And it allows client arrays, of which only the commands say how much to send.
bool needs_commands(Context& context) {
    return context.kind.is_compatibility() &&
           context.mirror.find(GL_DRAW_INDIRECT_BUFFER_BINDING) != nullptr &&
           (context.bound_buffer(GL_DRAW_INDIRECT_BUFFER) == nullptr || client_slots(context) != 0);
}

template <std::size_t Words>
std::vector<std::array<GLint, Words>> read_commands(Context& context, GLenum mode,
                                                    const void* commands, GLsizei count,
                                                    GLsizei stride) {
    using Command = std::array<GLint, Words>;
    if (count < 0 || stride < 0 || stride % 4 != 0) throw Refused(GL_INVALID_VALUE);
    if (mode > GL_PATCHES) throw Refused(GL_INVALID_ENUM);
    if (count == 0) return {};
    if (stride == 0) stride = sizeof(Command);

    Block storage;
    std::unique_lock<std::mutex> lock;
    if (Buffer* const buffer = context.bound_buffer(GL_DRAW_INDIRECT_BUFFER)) {
        const auto offset = static_cast<GLintptr>(offset_of(commands));
        const Size length = Size(count - 1) * stride + sizeof(Command);
        if (offset % 4 != 0) throw Refused(GL_INVALID_VALUE);
        lock = std::unique_lock(buffer->mutex);
        if (buffer->is_locked() || offset < 0 || length + offset > buffer->size)
            throw Refused(GL_INVALID_OPERATION);
        commands = read_buffer(context, *buffer, GL_DRAW_INDIRECT_BUFFER, offset,
                               static_cast<GLsizeiptr>(length.value()), storage);
    }
    if (commands == nullptr) throw Refused(GL_INVALID_OPERATION);
    std::vector<Command> all(count);
    for (GLsizei i = 0; i < count; ++i) all[i] = read_at<Command>(commands, i, stride);
    return all;
}

}  // namespace

void api::MultiDrawArrays(Context& context, GLenum mode, const GLint* firsts, const GLsizei* counts,
                          GLsizei size) {
    draw(context, {mode, size, counts, firsts});
}

void api::MultiDrawElements(Context& context, GLenum mode, const GLsizei* counts, GLenum type,
                            const void* const* indices, GLsizei size) {
    draw(context, {mode, size, counts, nullptr, type, indices});
}

void api::MultiDrawElementsBaseVertex(Context& context, GLenum mode, const GLsizei* counts,
                                      GLenum type, const void* const* indices, GLsizei size,
                                      const GLint* base_vertices) {
    draw(context, {mode, size, counts, base_vertices, type, indices});
}

void api::MultiModeDrawArraysIBM(Context& context, const GLenum* modes, const GLint* firsts,
                                 const GLsizei* counts, GLsizei size, GLint stride) {
    for (GLsizei i = 0; i < size; ++i) {
        if (counts[i] > 0)
            DrawArrays(context, read_at<GLenum>(modes, i, stride), firsts[i], counts[i]);
    }
}

void api::MultiModeDrawElementsIBM(Context& context, const GLenum* modes, const GLsizei* counts,
                                   GLenum type, const void* const* indices, GLsizei size,
                                   GLint stride) {
    for (GLsizei i = 0; i < size; ++i) {
        if (counts[i] > 0)
            DrawElements(context, read_at<GLenum>(modes, i, stride), counts[i], type, indices[i]);
    }
}

void api::DrawArraysIndirect(Context& context, GLenum mode, const void* command) {
    if (!needs_commands(context)) return encode::DrawArraysIndirect(context, mode, command);
    MultiDrawArraysIndirect(context, mode, command, 1, 0);
}

void api::DrawElementsIndirect(Context& context, GLenum mode, GLenum type, const void* command) {
    if (!needs_commands(context)) return encode::DrawElementsIndirect(context, mode, type, command);
    MultiDrawElementsIndirect(context, mode, type, command, 1, 0);
}

void api::MultiDrawArraysIndirect(Context& context, GLenum mode, const void* commands, GLsizei size,
                                  GLsizei stride) {
    if (!needs_commands(context))
        return encode::MultiDrawArraysIndirect(context, mode, commands, size, stride);
    for (const auto [count, instances, first, base_instance] :
         read_commands<4>(context, mode, commands, size, stride)) {
        DrawArraysInstancedBaseInstanceEXT(context, mode, first, count, instances, base_instance);
    }
}

void api::MultiDrawElementsIndirect(Context& context, GLenum mode, GLenum type,
                                    const void* commands, GLsizei size, GLsizei stride) {
    if (!needs_commands(context))
        return encode::MultiDrawElementsIndirect(context, mode, type, commands, size, stride);
    if (!context.bound.vertex_array->element_buffer) throw Refused(GL_INVALID_OPERATION);
    for (const auto [count, instances, first, base_vertex, base_instance] :
         read_commands<5>(context, mode, commands, size, stride)) {
        const std::uintptr_t offset = std::uintptr_t{static_cast<GLuint>(first)} * index_size(type);
        DrawElementsInstancedBaseVertexBaseInstanceEXT(context, mode, count, type,
                                                       reinterpret_cast<const void*>(offset),
                                                       instances, base_vertex, base_instance);
    }
}

}  // namespace goldpipe::guest
