// Setting up vertex arrays, and asking about them.
#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/context.h"

namespace goldpipe::guest {
namespace {

/// The least that GL_MAX_VERTEX_ATTRIB_STRIDE may be.
constexpr GLsizei kSafeStride = 2048;

bool is_attribute(const Context& context, GLuint index) {
    return !context.identity.is_es1() && index < context.identity.attribute_count;
}

template <typename Send>
void set_pointer(Context& context, Op op, bool slot_exists, unsigned slot,
                 const wire::ArrayFormat& format, const void* pointer, Send send) {
    VertexArray& array = *context.bound.vertex_array;
    const std::shared_ptr<Buffer>& buffer = context.buffer_binding(GL_ARRAY_BUFFER);
    const bool is_plausible = slot_exists && format.stride >= 0 && format.stride <= kSafeStride &&
                              (buffer || array.name == 0 || pointer == nullptr);
    const bool is_in_every_version =
        op == Op::kVertexAttribPointer && format.components >= 1 && format.components <= 4 &&
        (format.type == GL_FLOAT || (format.type >= GL_BYTE && format.type <= GL_UNSIGNED_SHORT));
    // The host learns where a client array is with each draw, so a new address is nothing to it.
    if (is_plausible && is_in_every_version && !buffer && pointer != nullptr &&
        (array.in_guest_memory & slot_bit(slot)) != 0 && array.slots[slot].format == format &&
        !array.has_separate_formats) {
        array.slots[slot].pointer = pointer;
        return;
    }
    const bool succeeded =
        is_in_every_version
            ? context.attempt(is_plausible, send)
            : context.attempt(is_plausible, {op, format.components, format.type}, send);
    if (!succeeded || slot >= kSlotCount) return;

    array.slots[slot] = {format, pointer, buffer, array.slots[slot].divisor};
    array.in_guest_memory &= ~slot_bit(slot);
    if (!buffer && pointer != nullptr) array.in_guest_memory |= slot_bit(slot);
}

template <typename Send>
void set_named_pointer(Context& context, Op op, unsigned slot, const wire::ArrayFormat& format,
                       const void* pointer, Send send) {
    set_pointer(context, op, context.identity.is_es1(), slot, format, pointer, send);
}

void set_enabled(Context& context, bool slot_exists, unsigned slot, bool is_enabled) {
    if (!slot_exists) return;
    context.forecast.cannot_fail();
    SlotMask& enabled = context.bound.vertex_array->enabled;
    enabled = is_enabled ? enabled | slot_bit(slot) : enabled & ~slot_bit(slot);
}

void set_named_enabled(Context& context, GLenum name, bool is_enabled) {
    const unsigned slot = named_slot(&NamedArray::name, name, context.bound.client_texture_unit);
    set_enabled(context, context.identity.is_es1() && slot < kSlotCount, slot, is_enabled);
}

void note_separate_format(Context& context) {
    context.bound.vertex_array->has_separate_formats = true;
}

std::optional<GLint> attribute_state(const Context& context, GLuint index, GLenum name) {
    const VertexArray& array = *context.bound.vertex_array;
    if (!is_attribute(context, index) || array.has_separate_formats) return std::nullopt;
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

}  // namespace

void api::BindVertexArray(Context& context, GLuint name) {
    const auto exists = [&] {
        const std::lock_guard lock(context.group->mutex);
        return context.names(ObjectKind::kVertexArray).contains(name);
    };
    const bool is_certain = context.mirror.find(GL_VERTEX_ARRAY_BINDING) != nullptr &&
                            (context.vertex_arrays.contains(name) || exists());
    if (!context.attempt(is_certain, [&] { encode::BindVertexArray(context, name); })) return;
    context.bound.vertex_array = &context.vertex_arrays[name];
    context.bound.vertex_array->name = name;
}

void api::EnableVertexAttribArray(Context& context, GLuint index) {
    encode::EnableVertexAttribArray(context, index);
    set_enabled(context, is_attribute(context, index), index, true);
}

void api::DisableVertexAttribArray(Context& context, GLuint index) {
    encode::DisableVertexAttribArray(context, index);
    set_enabled(context, is_attribute(context, index), index, false);
}

void api::VertexAttribPointer(Context& context, GLuint index, GLint size, GLenum type,
                              GLboolean normalized, GLsizei stride, const void* pointer) {
    set_pointer(context, Op::kVertexAttribPointer, is_attribute(context, index), index,
                {size, type, stride, normalized}, pointer, [&] {
                    encode::VertexAttribPointer(context, index, size, type, normalized, stride,
                                                pointer);
                });
}

void api::VertexAttribIPointer(Context& context, GLuint index, GLint size, GLenum type,
                               GLsizei stride, const void* pointer) {
    set_pointer(context, Op::kVertexAttribIPointer, is_attribute(context, index), index,
                {size, type, stride, GL_FALSE, GL_TRUE}, pointer,
                [&] { encode::VertexAttribIPointer(context, index, size, type, stride, pointer); });
}

void api::VertexAttribDivisor(Context& context, GLuint index, GLuint divisor) {
    encode::VertexAttribDivisor(context, index, divisor);
    if (!is_attribute(context, index) || context.identity.version < 30) return;
    context.forecast.cannot_fail();
    context.bound.vertex_array->slots[index].divisor = divisor;
}

void api::BindVertexBuffer(Context& context, GLuint binding, GLuint buffer, GLintptr offset,
                           GLsizei stride) {
    encode::BindVertexBuffer(context, binding, buffer, offset, stride);
    note_separate_format(context);
}

void api::VertexAttribBinding(Context& context, GLuint index, GLuint binding) {
    encode::VertexAttribBinding(context, index, binding);
    note_separate_format(context);
}

void api::VertexAttribFormat(Context& context, GLuint index, GLint size, GLenum type,
                             GLboolean normalized, GLuint offset) {
    encode::VertexAttribFormat(context, index, size, type, normalized, offset);
    note_separate_format(context);
}

void api::VertexAttribIFormat(Context& context, GLuint index, GLint size, GLenum type,
                              GLuint offset) {
    encode::VertexAttribIFormat(context, index, size, type, offset);
    note_separate_format(context);
}

void api::GetVertexAttribiv(Context& context, GLuint index, GLenum name, GLint* value) {
    const std::optional<GLint> known = attribute_state(context, index, name);
    if (!known || value == nullptr) return encode::GetVertexAttribiv(context, index, name, value);
    *value = *known;
}

void api::GetVertexAttribPointerv(Context& context, GLuint index, GLenum name, void** pointer) {
    if (!is_attribute(context, index) || name != GL_VERTEX_ATTRIB_ARRAY_POINTER ||
        pointer == nullptr) {
        return encode::GetVertexAttribPointerv(context, index, name, pointer);
    }
    *pointer = const_cast<void*>(context.bound.vertex_array->slots[index].pointer);
}

// ES 1.1's named arrays.

void api::ClientActiveTexture(Context& context, GLenum texture) {
    const GLuint unit = texture - GL_TEXTURE0;
    if (context.attempt(context.identity.is_es1() && unit < context.identity.texture_unit_count,
                        [&] { encode::ClientActiveTexture(context, texture); })) {
        context.bound.client_texture_unit = unit;
    }
}

void api::EnableClientState(Context& context, GLenum name) {
    encode::EnableClientState(context, name);
    set_named_enabled(context, name, true);
}

void api::DisableClientState(Context& context, GLenum name) {
    encode::DisableClientState(context, name);
    set_named_enabled(context, name, false);
}

void api::VertexPointer(Context& context, GLint size, GLenum type, GLsizei stride,
                        const void* pointer) {
    set_named_pointer(context, Op::kVertexPointer, kPositionSlot, {size, type, stride}, pointer,
                      [&] { encode::VertexPointer(context, size, type, stride, pointer); });
}

void api::NormalPointer(Context& context, GLenum type, GLsizei stride, const void* pointer) {
    set_named_pointer(context, Op::kNormalPointer, kNormalSlot, {3, type, stride}, pointer,
                      [&] { encode::NormalPointer(context, type, stride, pointer); });
}

void api::ColorPointer(Context& context, GLint size, GLenum type, GLsizei stride,
                       const void* pointer) {
    set_named_pointer(context, Op::kColorPointer, kColorSlot, {size, type, stride}, pointer,
                      [&] { encode::ColorPointer(context, size, type, stride, pointer); });
}

void api::PointSizePointerOES(Context& context, GLenum type, GLsizei stride, const void* pointer) {
    set_named_pointer(context, Op::kPointSizePointerOES, kPointSizeSlot, {1, type, stride}, pointer,
                      [&] { encode::PointSizePointerOES(context, type, stride, pointer); });
}

void api::TexCoordPointer(Context& context, GLint size, GLenum type, GLsizei stride,
                          const void* pointer) {
    set_named_pointer(context, Op::kTexCoordPointer,
                      kFirstTexCoordSlot + context.bound.client_texture_unit, {size, type, stride},
                      pointer,
                      [&] { encode::TexCoordPointer(context, size, type, stride, pointer); });
}

}  // namespace goldpipe::guest
