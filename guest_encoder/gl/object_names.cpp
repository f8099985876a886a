#include "guest_encoder/gl/object_names.h"

namespace goldpipe::guest {
namespace {

void unbind(GLuint& binding, GLuint name) {
    if (binding == name) binding = 0;
}

void forget_buffer(Context& context, GLuint name) {
    const auto entry = context.group->buffers.extract(name);
    if (!entry) return;
    entry.mapped()->is_deleted.store(true, std::memory_order_relaxed);
    ++context.group->deletions;
    const auto let_go = [&](std::shared_ptr<Buffer>& binding) {
        if (binding == entry.mapped()) binding.reset();
    };
    std::ranges::for_each(context.bound.buffers, let_go);
    let_go(context.bound.vertex_array->element_buffer);
    for (VertexArray::Slot& slot : context.bound.vertex_array->slots) let_go(slot.buffer);
    std::erase_if(context.bound.vertex_array->attached,
                  [&](const auto& each) { return each.second == entry.mapped(); });
    context.bound.doubtful_buffers |= entry.mapped()->indexed_targets.load();
}

void forget(Context& context, ObjectKind kind, GLuint name) {
    Bindings& bound = context.bound;
    switch (kind) {
    case ObjectKind::kBuffer: forget_buffer(context, name); break;
    case ObjectKind::kProgram: context.group->programs.erase(name); break;
    case ObjectKind::kSync:
        context.group->signalled_syncs.erase(name);
        context.group->sync_signals.erase(name);
        break;
    case ObjectKind::kRenderbuffer: unbind(bound.renderbuffer, name); break;
    case ObjectKind::kProgramPipeline: unbind(bound.pipeline, name); break;
    case ObjectKind::kFramebuffer:
        unbind(bound.draw_framebuffer, name);
        unbind(bound.read_framebuffer, name);
        break;
    case ObjectKind::kTexture:
        if (context.group->texture_targets.erase(name) == 0) break;
        context.group->texture_buffers.erase(name);
        for (auto& unit : bound.textures) std::ranges::replace(unit, name, GLuint{0});
        break;
    case ObjectKind::kVertexArray:
        if (bound.vertex_array->name == name) bound.vertex_array = &context.vertex_arrays[0];
        context.vertex_arrays.erase(name);
        ++context.group->deletions;
        break;
    case ObjectKind::kQuery: context.queries.forget(name); break;
    default: break;
    }
    context.names(kind).release(name);
}

}  // namespace

GLuint choose_name(Context& context, ObjectKind kind) {
    GLuint name = 0;
    choose_names(context, kind, 1, &name);
    return name;
}

void choose_names(Context& context, ObjectKind kind, GLsizei count, GLuint* names) {
    if (names == nullptr) return;
    const std::lock_guard lock(context.group->mutex);
    std::generate_n(names, count, [&] { return context.names(kind).choose(); });
}

void adopt_name(Context& context, ObjectKind kind, GLuint name) {
    const std::lock_guard lock(context.group->mutex);
    NameSpace& names = context.names(kind);
    if (name == 0 || (context.kind.is_core() && !names.contains(name))) return;
    // ES makes no object of such a name, but for a buffer that glGenBuffers gave.
    if (context.kind.is_es() && (kind != ObjectKind::kBuffer || !names.contains(name))) return;
    names.reserve(name);
    if (kind == ObjectKind::kTexture) context.group->texture_targets.emplace(name, GL_NONE);
    if (kind == ObjectKind::kBuffer && !context.group->buffers.contains(name))
        context.group->buffers[name] = std::make_shared<Buffer>(name);
}

bool is_known_name(Context& context, ObjectKind kind, GLuint name) {
    if (name == 0) return true;
    const std::lock_guard lock(context.group->mutex);
    return context.names(kind).contains(name);
}

void forget_names(Context& context, ObjectKind kind, GLsizei count, const GLuint* names) {
    context.announce();
    if (kind == ObjectKind::kTexture || kind == ObjectKind::kRenderbuffer ||
        kind == ObjectKind::kFramebuffer) {
        context.group->count_reshaping();
    }
    std::unique_lock lock(context.group->mutex);
    for (GLsizei i = 0; names != nullptr && i < count; ++i) {
        if (names[i] != 0) forget(context, kind, names[i]);
    }
    lock.unlock();
    release_unused_regions(context);
}

}  // namespace goldpipe::guest
