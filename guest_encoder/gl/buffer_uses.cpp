#include "guest_encoder/gl/buffer_uses.h"

#include "guest_encoder/gl/array_state.h"
#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/object_names.h"

namespace goldpipe::guest {
namespace {

void note_overwritten(Context& context, const std::shared_ptr<Buffer>& buffer) {
    if (!buffer) return;
    const std::lock_guard lock(buffer->mutex);
    buffer->written_by_host(&context);
    std::vector<std::weak_ptr<Buffer>>& filled = context.filled_buffers;
    if (buffer->read_ahead.length != 0 && context.stream->connection.has_stages() &&
        std::ranges::none_of(filled, [&](const auto& each) { return each.lock() == buffer; })) {
        filled.push_back(buffer);
    }
}

}  // namespace

std::shared_ptr<Buffer> find_buffer(Context& context, GLuint name) {
    if (name == 0) return nullptr;
    const std::lock_guard lock(context.group->mutex);
    const auto entry = context.group->buffers.find(name);
    return entry != context.group->buffers.end() ? entry->second : nullptr;
}

void expose(Context& context, GLuint buffer) {
    const std::shared_ptr<Buffer> found = find_buffer(context, buffer);
    if (!found) return;
    const std::lock_guard lock(found->mutex);
    found->is_shader_writable = true;
    found->written_by_host(nullptr);
}

void overwrite(Context& context, GLuint buffer) {
    note_overwritten(context, find_buffer(context, buffer));
}

void overwrite_bound(Context& context, GLenum target) {
    note_overwritten(context, context.buffer_binding(target));
}

void attach_to_texture(Context& context, GLuint buffer, GLuint texture) {
    expose(context, buffer);
    std::shared_ptr<Buffer> found = find_buffer(context, buffer);
    const std::lock_guard lock(context.group->mutex);
    context.group->texture_buffers[texture] = std::move(found);
}

GLuint bound_buffer_texture(const Context& context) {
    constexpr std::size_t kPosition = find_target(kTextureTargets, GL_TEXTURE_BUFFER).value();
    return context.bound.textures[context.bound.texture_unit][kPosition];
}

void attach_to_array(Context& context, GLuint buffer, GLuint array, GLuint place) {
    if (!context.identity.has_buffer_storage) return;
    if (VertexArray* const found = find_vertex_array(context, array))
        found->attached[place] = find_buffer(context, buffer);
}

NamedBuffer::NamedBuffer(Context& context, GLuint name, bool adopts)
    : context_(context), displaced_(context.buffer_binding(kTarget)) {
    const bool would_be_made =
        adopts && name != 0 &&
        (!context.kind.is_core() || is_known_name(context, ObjectKind::kBuffer, name));
    if (context.kind.is_es() || (!would_be_made && !find_buffer(context, name)))
        throw Refused(GL_INVALID_OPERATION);
    if (!displaced_ || displaced_->name != name) api::BindBuffer(context, kTarget, name);
}

NamedBuffer::~NamedBuffer() {
    try {
        if (context_.buffer_binding(kTarget) != displaced_)
            api::BindBuffer(context_, kTarget, displaced_ ? displaced_->name : 0);
    } catch (const std::exception&) {
        // The host has gone, as the next call will find.
    }
}

}  // namespace goldpipe::guest
