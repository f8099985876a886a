// The calls that change vertex arrays, each of which tells the host's record what it has done.
#include "host_decoder/gl/call.h"
#include "host_decoder/gl/context.h"
#include "host_decoder/gl/decoders.h"
#include "host_decoder/gl/holds.h"

namespace goldpipe::host {
namespace {

constexpr GLuint kRefusedIndex = std::numeric_limits<GLuint>::max();

template <typename Function, typename... Arguments>
void point_named(Context& context, GLenum array, const wire::ArrayFormat& format,
                 const void* pointer, Function function, Arguments... arguments) {
    const unsigned slot = context.arrays.named_slot(array);
    const auto call = [&](const void* address) { function(arguments..., address); };
    if (context.arrays.specify(slot, format, pointer, call)) hold::pointed(context, slot);
}

template <typename Function, typename... Arguments>
void point_attribute(Context& context, GLuint index, const wire::ArrayFormat& format,
                     const void* pointer, Function function, Arguments... arguments) {
    const unsigned slot = context.arrays.attribute_slot(index);
    const auto call = [&](const void* address) { function(index, arguments..., address); };
    if (context.arrays.specify(slot, format, pointer, call)) hold::pointed(context, slot);
}

GLuint watched_attribute(Context& context, GLuint index) {
    return context.arrays.watch(context.arrays.attribute_slot(index)) ? index : kRefusedIndex;
}

/// A display list may take the call, and make it again at any time.
void note_restart_changed(Context& context) {
    context.arrays.forget_restart();
    if (context.is_compiling) context.group.has_lists_that_touch_arrays = true;
}

bool is_restart(GLenum name) {
    return name == GL_PRIMITIVE_RESTART || name == GL_PRIMITIVE_RESTART_FIXED_INDEX ||
           name == GL_PRIMITIVE_RESTART_NV;
}

void set_client_state(Context& context, GLenum name, bool is_enabled) {
    const auto set = is_enabled ? context.gl.EnableClientState : context.gl.DisableClientState;
    if (is_restart(name)) {
        note_restart_changed(context);
        return set(name);
    }
    const unsigned slot = context.arrays.named_slot(name);
    set(!is_enabled || context.arrays.watch(slot) ? name : GL_NONE);
    context.arrays.bound().set_enabled(slot, is_enabled);
}

/// As in EXT_vertex_array, it can name an array. That must not go into a display list, unseen.
void set_capability(Context& context, GLenum name, bool is_enabled) {
    if (context.kind.has_fixed_function() &&
        std::ranges::count(kNamedArrays, name, &NamedArray::name) != 0) {
        return set_client_state(context, name, is_enabled);
    }
    if (is_restart(name)) note_restart_changed(context);
    (is_enabled ? context.gl.Enable : context.gl.Disable)(name);
}

void offer_buffers(ArrayRecord& record, GLsizei count, const GLuint* buffers) {
    const bool unbinds = buffers == nullptr || std::count(buffers, buffers + count, 0) != 0;
    if (count > 0) record.offer_buffer(unbinds ? 0 : buffers[0]);
}

}  // namespace

void decode::DescribeArrays(Context& context, Call& call, GuestName name) {
    if (context.kind.is_es()) throw Refusal{GL_INVALID_OPERATION};
    const Unobserved unobserved(context);
    const GLuint bound = context.integer(GL_VERTEX_ARRAY_BINDING);
    const GLuint wanted = context.objects.find(ObjectKind::kVertexArray, name);
    if (wanted != bound) context.gl.BindVertexArray(wanted);
    std::vector<wire::ArrayState> states = context.arrays.describe();
    GLuint element_buffer = context.integer(GL_ELEMENT_ARRAY_BUFFER_BINDING);
    if (wanted != bound) context.gl.BindVertexArray(bound);

    for (wire::ArrayState& state : states)
        context.objects.translate(ObjectKind::kBuffer, std::span(&state.buffer, 1));
    context.objects.translate(ObjectKind::kBuffer, std::span(&element_buffer, 1));
    answer::DescribeArrays(call, unobserved.outcome(), element_buffer, states);
}

void wrap::BindVertexArray(Context& context, GLuint array) {
    context.gl.BindVertexArray(array);
    if (array != kUnknownName) context.arrays.note_bound(array);
}

void wrap::DeleteVertexArrays(Context& context, GLsizei count, const GLuint* arrays) {
    context.gl.DeleteVertexArrays(count, arrays);
    for (GLsizei i = 0; i < count; ++i) context.arrays.note_deleted(arrays[i]);
}

void wrap::ClientActiveTexture(Context& context, GLenum unit) {
    context.gl.ClientActiveTexture(unit);
    context.arrays.note_client_unit(unit);
}

void wrap::PrimitiveRestartIndex(Context& context, GLuint index) {
    context.gl.PrimitiveRestartIndex(index);
    note_restart_changed(context);
}

// Enabling.

void wrap::Enable(Context& context, GLenum name) {
    set_capability(context, name, true);
}

void wrap::Disable(Context& context, GLenum name) {
    set_capability(context, name, false);
}

void wrap::EnableClientState(Context& context, GLenum name) {
    set_client_state(context, name, true);
}

void wrap::DisableClientState(Context& context, GLenum name) {
    set_client_state(context, name, false);
}

void wrap::EnableVertexAttribArray(Context& context, GLuint index) {
    context.gl.EnableVertexAttribArray(watched_attribute(context, index));
    context.arrays.bound().set_enabled(context.arrays.attribute_slot(index), true);
}

void wrap::DisableVertexAttribArray(Context& context, GLuint index) {
    context.gl.DisableVertexAttribArray(index);
    context.arrays.bound().set_enabled(context.arrays.attribute_slot(index), false);
}

void wrap::EnableVertexArrayAttrib(Context& context, GLuint array, GLuint index) {
    context.gl.EnableVertexArrayAttrib(array, watched_attribute(context, index));
    context.arrays.reshaped(array);
}

void wrap::EnableVertexArrayAttribEXT(Context& context, GLuint array, GLuint index) {
    context.gl.EnableVertexArrayAttribEXT(array, watched_attribute(context, index));
    context.arrays.reshaped(array);
}

/// It may also name an array of texture coordinates by its unit.
void wrap::EnableVertexArrayEXT(Context& context, GLuint array, GLenum name) {
    VertexArrays& arrays = context.arrays;
    const unsigned slot = name - GL_TEXTURE0 < kTexCoordArrayCount
                              ? arrays.named_slot(GL_TEXTURE_COORD_ARRAY, name - GL_TEXTURE0)
                              : arrays.named_slot(name);
    context.gl.EnableVertexArrayEXT(array, is_restart(name) || arrays.watch(slot) ? name : GL_NONE);
    arrays.reshaped(array);
    arrays.forget_restart();
}

void wrap::DisableVertexArrayEXT(Context& context, GLuint array, GLenum name) {
    context.gl.DisableVertexArrayEXT(array, name);
    context.arrays.reshaped(array);
    context.arrays.forget_restart();
}

// Buffers and divisors.

void wrap::BindVertexBuffer(Context& context, GLuint binding, GLuint buffer, GLintptr offset,
                            GLsizei stride) {
    context.gl.BindVertexBuffer(binding, buffer, offset, stride);
    context.arrays.bound().offer_buffer(buffer);
}

void wrap::VertexArrayVertexBuffer(Context& context, GLuint array, GLuint binding, GLuint buffer,
                                   GLintptr offset, GLsizei stride) {
    context.gl.VertexArrayVertexBuffer(array, binding, buffer, offset, stride);
    context.arrays.record(array).offer_buffer(buffer);
}

void wrap::BindVertexBuffers(Context& context, GLuint first, GLsizei count, const GLuint* buffers,
                             const GLintptr* offsets, const GLsizei* strides) {
    context.gl.BindVertexBuffers(first, count, buffers, offsets, strides);
    offer_buffers(context.arrays.bound(), count, buffers);
}

void wrap::VertexArrayVertexBuffers(Context& context, GLuint array, GLuint first, GLsizei count,
                                    const GLuint* buffers, const GLintptr* offsets,
                                    const GLsizei* strides) {
    context.gl.VertexArrayVertexBuffers(array, first, count, buffers, offsets, strides);
    offer_buffers(context.arrays.record(array), count, buffers);
}

void wrap::VertexArrayElementBuffer(Context& context, GLuint array, GLuint buffer) {
    context.gl.VertexArrayElementBuffer(array, buffer);
    context.arrays.record(array).offer_element_buffer(buffer);
}

/// It also gives the array its own binding back.
void wrap::VertexAttribDivisor(Context& context, GLuint index, GLuint divisor) {
    context.gl.VertexAttribDivisor(index, divisor);
    ArrayRecord& record = context.arrays.bound();
    const unsigned slot = context.arrays.attribute_slot(index);
    // Mesa takes it into a display list, though the specification does not.
    if (context.is_compiling) context.group.has_lists_that_touch_arrays = true;
    if (context.is_compiling || record.may_share_bindings) {
        record.doubts.buffers |= slot_bit(slot);
        record.doubts.divisors = kAllSlots;
    } else if (slot != kSlotCount && context.arrays.has_divisors()) {
        record.set_divisor(slot, divisor);
    }
}

// Pointers.

void wrap::VertexAttribPointer(Context& context, GLuint index, GLint size, GLenum type,
                               GLboolean normalized, GLsizei stride, const void* pointer) {
    point_attribute(context, index, {size, type, stride, normalized}, pointer,
                    context.gl.VertexAttribPointer, size, type, normalized, stride);
}

void wrap::VertexAttribIPointer(Context& context, GLuint index, GLint size, GLenum type,
                                GLsizei stride, const void* pointer) {
    point_attribute(context, index, {size, type, stride, GL_FALSE, GL_TRUE}, pointer,
                    context.gl.VertexAttribIPointer, size, type, stride);
}

void wrap::VertexAttribLPointer(Context& context, GLuint index, GLint size, GLenum type,
                                GLsizei stride, const void* pointer) {
    point_attribute(context, index, {size, type, stride, GL_FALSE, GL_FALSE, GL_TRUE}, pointer,
                    context.gl.VertexAttribLPointer, size, type, stride);
}

void wrap::VertexPointer(Context& context, GLint size, GLenum type, GLsizei stride,
                         const void* pointer) {
    point_named(context, GL_VERTEX_ARRAY, {size, type, stride}, pointer, context.gl.VertexPointer,
                size, type, stride);
}

void wrap::ColorPointer(Context& context, GLint size, GLenum type, GLsizei stride,
                        const void* pointer) {
    point_named(context, GL_COLOR_ARRAY, {size, type, stride}, pointer, context.gl.ColorPointer,
                size, type, stride);
}

void wrap::SecondaryColorPointer(Context& context, GLint size, GLenum type, GLsizei stride,
                                 const void* pointer) {
    point_named(context, GL_SECONDARY_COLOR_ARRAY, {size, type, stride}, pointer,
                context.gl.SecondaryColorPointer, size, type, stride);
}

void wrap::TexCoordPointer(Context& context, GLint size, GLenum type, GLsizei stride,
                           const void* pointer) {
    point_named(context, GL_TEXTURE_COORD_ARRAY, {size, type, stride}, pointer,
                context.gl.TexCoordPointer, size, type, stride);
}

void wrap::NormalPointer(Context& context, GLenum type, GLsizei stride, const void* pointer) {
    point_named(context, GL_NORMAL_ARRAY, {3, type, stride}, pointer, context.gl.NormalPointer,
                type, stride);
}

void wrap::PointSizePointerOES(Context& context, GLenum type, GLsizei stride, const void* pointer) {
    point_named(context, GL_POINT_SIZE_ARRAY_OES, {1, type, stride}, pointer,
                context.gl.PointSizePointerOES, type, stride);
}

void wrap::FogCoordPointer(Context& context, GLenum type, GLsizei stride, const void* pointer) {
    point_named(context, GL_FOG_COORD_ARRAY, {1, type, stride}, pointer, context.gl.FogCoordPointer,
                type, stride);
}

void wrap::IndexPointer(Context& context, GLenum type, GLsizei stride, const void* pointer) {
    point_named(context, GL_INDEX_ARRAY, {1, type, stride}, pointer, context.gl.IndexPointer, type,
                stride);
}

void wrap::EdgeFlagPointer(Context& context, GLsizei stride, const void* pointer) {
    point_named(context, GL_EDGE_FLAG_ARRAY, {1, GL_UNSIGNED_BYTE, stride}, pointer,
                context.gl.EdgeFlagPointer, stride);
}

}  // namespace goldpipe::host
