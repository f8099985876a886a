#include "guest_encoder/gl/array_state.h"

#include "guest_encoder/gl/buffer_uses.h"
#include "guest_encoder/gl/object_names.h"

namespace goldpipe::guest {
namespace {

/// The least that GL_MAX_VERTEX_ATTRIB_STRIDE may be.
constexpr GLsizei kSafeStride = 2048;

/// The core profile has no object 0.
bool has_bound_array(const Context& context) {
    return context.bound.vertex_array->name != 0 || !context.kind.is_core();
}

/// A deleted buffer has no name, and yet is still attached.
void set_buffer(Context& context, std::shared_ptr<Buffer>& attached, GLuint name) {
    if (!attached || attached->name != name) attached = find_buffer(context, name);
}

}  // namespace

VertexArray& vertex_array_named(Context& context, GLuint name) {
    VertexArray& array = context.vertex_arrays[name];
    array.name = name;
    return array;
}

VertexArray* find_vertex_array(Context& context, GLuint name) {
    if (context.bound.vertex_array->name == name) return context.bound.vertex_array;
    return is_known_name(context, ObjectKind::kVertexArray, name)
               ? &vertex_array_named(context, name)
               : nullptr;
}

void note_reshaped(Context& context, GLuint array) {
    VertexArray* const found = find_vertex_array(context, array);
    if (found == nullptr) return;
    found->is_reshaped = true;
    found->is_stale = context.kind.is_desktop();
}

VertexArray& refresh(Context& context, VertexArray& array) {
    if (!array.is_stale) return array;
    const auto [element_buffer, states] = message::DescribeArrays(context, array.name);
    array.is_stale = false;
    set_buffer(context, array.element_buffer, element_buffer);
    array.enabled = 0;
    for (const wire::ArrayState& state : states) {
        if (state.slot >= kSlotCount) throw ProtocolError("an array has no slot");
        VertexArray::Slot& slot = array.slots[state.slot];
        if (state.is_enabled != 0) array.enabled |= slot_bit(state.slot);
        slot.format = state.format;
        slot.divisor = state.divisor;
        set_buffer(context, slot.buffer, state.buffer);
        if (state.buffer == 0) continue;
        slot.pointer = reinterpret_cast<const void*>(static_cast<std::uintptr_t>(state.offset));
        array.in_guest_memory &= ~slot_bit(state.slot);
    }
    return array;
}

bool is_client_state(GLenum name) {
    return name == GL_PRIMITIVE_RESTART_NV ||
           std::ranges::find(kNamedArrays, name, &NamedArray::name) != kNamedArrays.end();
}

void note_enabled(Context& context, unsigned slot, bool is_enabled) {
    if (slot >= kSlotCount) return;
    if (has_bound_array(context)) context.forecast.cannot_fail();
    SlotMask& enabled = context.bound.vertex_array->enabled;
    enabled = is_enabled ? enabled | slot_bit(slot) : enabled & ~slot_bit(slot);
}

/// The host learns where a client array is with each draw, so a new address is nothing to it.
bool move_client_array(Context& context, unsigned slot, const wire::ArrayFormat& format,
                       const void* pointer) {
    VertexArray& array = *context.bound.vertex_array;
    const bool only_moves = (array.in_guest_memory & slot_bit(slot)) != 0 && pointer != nullptr &&
                            array.slots[slot].format == format && !array.is_reshaped &&
                            context.bound_buffer(GL_ARRAY_BUFFER) == nullptr;
    if (only_moves) array.slots[slot].pointer = pointer;
    return only_moves;
}

bool is_plausible_pointer(Context& context, unsigned slot, const wire::ArrayFormat& format,
                          const void* pointer) {
    return slot < kSlotCount && format.stride >= 0 && format.stride <= kSafeStride &&
           has_bound_array(context) &&
           (context.bound_buffer(GL_ARRAY_BUFFER) != nullptr ||
            context.bound.vertex_array->name == 0 || pointer == nullptr);
}

void note_pointer(Context& context, unsigned slot, const wire::ArrayFormat& format,
                  const void* pointer) {
    if (slot >= kSlotCount) return;
    VertexArray& array = *context.bound.vertex_array;
    const std::shared_ptr<Buffer>& buffer = context.buffer_binding(GL_ARRAY_BUFFER);
    array.slots[slot] = {format, pointer, buffer, array.slots[slot].divisor};
    array.in_guest_memory &= ~slot_bit(slot);
    if (!buffer && pointer != nullptr) array.in_guest_memory |= slot_bit(slot);
    // Other attributes may share its binding.
    if (array.is_reshaped) note_reshaped(context, array.name);
}

}  // namespace goldpipe::guest
