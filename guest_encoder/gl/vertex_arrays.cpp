// Vertex array objects and their generic attributes.
#include "guest_encoder/gl/array_state.h"
#include "guest_encoder/gl/buffer_uses.h"
#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/object_names.h"

namespace goldpipe::guest {
namespace {

unsigned attribute_slot(const Context& context, GLuint index) {
    return index < context.identity.attribute_count ? index : kSlotCount;
}

/// Whether a query about it cannot fail.
bool is_plain_attribute(const Context& context, GLuint index) {
    return index < context.identity.attribute_count &&
           (!context.kind.is_core() || context.bound.vertex_array->name != 0);
}

std::optional<GLint> attribute_state(const Context& context, GLuint index, GLenum name) {
    const VertexArray& array = *context.bound.vertex_array;
    if (!is_plain_attribute(context, index) || array.is_reshaped) return std::nullopt;
    const VertexArray::Slot& slot = array.slots[index];
    switch (name) {
    case GL_VERTEX_ATTRIB_ARRAY_ENABLED: return (array.enabled & slot_bit(index)) != 0;
    case GL_VERTEX_ATTRIB_ARRAY_SIZE: return slot.format.components;
    case GL_VERTEX_ATTRIB_ARRAY_TYPE: return slot.format.type;
    case GL_VERTEX_ATTRIB_ARRAY_STRIDE: return slot.format.stride;
    case GL_VERTEX_ATTRIB_ARRAY_NORMALIZED: return slot.format.normalized != GL_FALSE;
    case GL_VERTEX_ATTRIB_ARRAY_BUFFER_BINDING: return slot.buffer ? slot.buffer->name : 0;
    default: return std::nullopt;
    }
}

void attach_several(Context& context, GLuint array, GLuint first, GLsizei count,
                    const GLuint* buffers) {
    if (Size(first) + count > kSlotCount) return;
    for (GLsizei i = 0; i < count; ++i)
        attach_to_array(context, buffers != nullptr ? buffers[i] : 0, array, first + i);
}

/// EXT_direct_state_access's queries. The host is asked only for the error.
template <typename Send>
void get_pointer(Context& context, GLuint name, unsigned slot, void** pointer, Send send) {
    if (!context.attempt(false, send) || slot >= kSlotCount || pointer == nullptr) return;
    VertexArray& array = refresh(context, vertex_array_named(context, name));
    *pointer = const_cast<void*>(array.slots[slot].pointer);
}

}  // namespace

void api::CreateVertexArrays(Context& context, GLsizei count, GLuint* names) {
    create_objects(
        context, ObjectKind::kVertexArray, {Op::kCreateVertexArrays, 0, 0}, count, names,
        [&] { encode::CreateVertexArrays(context, count, names); },
        [&](GLuint name) { vertex_array_named(context, name).exists = true; });
}

void api::BindVertexArray(Context& context, GLuint name) {
    VertexArray* const known = context.vertex_arrays.find(name);
    const bool is_certain =
        context.mirror.find(GL_VERTEX_ARRAY_BINDING) != nullptr &&
        (known != nullptr || is_known_name(context, ObjectKind::kVertexArray, name));
    if (!context.attempt(is_certain, [&] { encode::BindVertexArray(context, name); })) return;
    context.judge_binding();
    context.bound.vertex_array = known != nullptr ? known : &vertex_array_named(context, name);
    context.bound.vertex_array->exists = name != 0;
}

void api::VertexArrayElementBuffer(Context& context, GLuint name, GLuint buffer) {
    const VertexArray* const array = find_vertex_array(context, name);
    std::shared_ptr<Buffer> found = find_buffer(context, buffer);
    if (context.attempt(array != nullptr && array->exists && (found || buffer == 0),
                        {Op::kVertexArrayElementBuffer, 0, 0},
                        [&] { encode::VertexArrayElementBuffer(context, name, buffer); })) {
        vertex_array_named(context, name).element_buffer = std::move(found);
    }
}

void api::BindVertexBuffers(Context& context, GLuint first, GLsizei count, const GLuint* buffers,
                            const GLintptr* offsets, const GLsizei* strides) {
    // With no buffers, the other two are not read.
    const bool unbinds = buffers == nullptr;
    encode::BindVertexBuffers(context, first, count, buffers, unbinds ? nullptr : offsets,
                              unbinds ? nullptr : strides);
    attach_several(context, context.bound.vertex_array->name, first, count, buffers);
}

void api::VertexArrayVertexBuffers(Context& context, GLuint name, GLuint first, GLsizei count,
                                   const GLuint* buffers, const GLintptr* offsets,
                                   const GLsizei* strides) {
    const bool unbinds = buffers == nullptr;
    encode::VertexArrayVertexBuffers(context, name, first, count, buffers,
                                     unbinds ? nullptr : offsets, unbinds ? nullptr : strides);
    attach_several(context, name, first, count, buffers);
}

void api::EnableVertexAttribArray(Context& context, GLuint index) {
    encode::EnableVertexAttribArray(context, index);
    note_enabled(context, attribute_slot(context, index), true);
}

void api::DisableVertexAttribArray(Context& context, GLuint index) {
    encode::DisableVertexAttribArray(context, index);
    note_enabled(context, attribute_slot(context, index), false);
}

void api::VertexAttribPointer(Context& context, GLuint index, GLint size, GLenum type,
                              GLboolean normalized, GLsizei stride, const void* pointer) {
    set_pointer(context, Op::kVertexAttribPointer, attribute_slot(context, index),
                {size, type, stride, normalized}, pointer, [&] {
                    encode::VertexAttribPointer(context, index, size, type, normalized, stride,
                                                pointer);
                });
}

void api::VertexAttribIPointer(Context& context, GLuint index, GLint size, GLenum type,
                               GLsizei stride, const void* pointer) {
    set_pointer(context, Op::kVertexAttribIPointer, attribute_slot(context, index),
                {size, type, stride, GL_FALSE, GL_TRUE}, pointer,
                [&] { encode::VertexAttribIPointer(context, index, size, type, stride, pointer); });
}

void api::VertexAttribLPointer(Context& context, GLuint index, GLint size, GLenum type,
                               GLsizei stride, const void* pointer) {
    set_pointer(context, Op::kVertexAttribLPointer, attribute_slot(context, index),
                {size, type, stride, GL_FALSE, GL_FALSE, GL_TRUE}, pointer,
                [&] { encode::VertexAttribLPointer(context, index, size, type, stride, pointer); });
}

void api::VertexAttribDivisor(Context& context, GLuint index, GLuint divisor) {
    encode::VertexAttribDivisor(context, index, divisor);
    if (!is_plain_attribute(context, index) || !context.identity.has_divisors) return;
    VertexArray& array = *context.bound.vertex_array;
    // Mesa takes it into a display list, though the specification does not.
    if (context.lists.is_compiling()) {
        const auto reshape = [](Context& caller) {
            note_reshaped(caller, caller.bound.vertex_array->name);
        };
        context.lists.steps.emplace_back(reshape);
        return reshape(context);
    }
    context.forecast.cannot_fail();
    array.slots[index].divisor = divisor;
    if (array.is_reshaped) note_reshaped(context, array.name);
}

void api::GetVertexAttribiv(Context& context, GLuint index, GLenum name, GLint* value) {
    const std::optional<GLint> known = attribute_state(context, index, name);
    if (!known || value == nullptr) return encode::GetVertexAttribiv(context, index, name, value);
    *value = *known;
}

void api::GetVertexAttribPointerv(Context& context, GLuint index, GLenum name, void** pointer) {
    if (index >= context.identity.attribute_count || name != GL_VERTEX_ATTRIB_ARRAY_POINTER ||
        pointer == nullptr) {
        return encode::GetVertexAttribPointerv(context, index, name, pointer);
    }
    *pointer =
        const_cast<void*>(refresh(context, *context.bound.vertex_array).slots[index].pointer);
}

void api::GetVertexArrayPointervEXT(Context& context, GLuint array, GLenum name, void** pointer) {
    get_pointer(context, array,
                named_slot(context.kind, &NamedArray::pointer_query, name,
                           context.bound.client_texture_unit),
                pointer, [&] { encode::GetVertexArrayPointervEXT(context, array, name, pointer); });
}

void api::GetVertexArrayPointeri_vEXT(Context& context, GLuint array, GLuint index, GLenum name,
                                      void** pointer) {
    get_pointer(context, array,
                name == GL_VERTEX_ATTRIB_ARRAY_POINTER
                    ? attribute_slot(context, index)
                    : named_slot(context.kind, &NamedArray::pointer_query, name, index),
                pointer,
                [&] { encode::GetVertexArrayPointeri_vEXT(context, array, index, name, pointer); });
}

}  // namespace goldpipe::guest
