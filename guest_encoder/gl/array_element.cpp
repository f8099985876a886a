#include "guest_encoder/gl/array_element.h"

#include <cstring>

#include "guest_encoder/gl/array_state.h"
#include "guest_encoder/gl/buffer_uses.h"
#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/client_arrays.h"
#include "guest_encoder/gl/payloads.h"
#include "guest_encoder/gl/vertex_values.h"

namespace goldpipe::guest {
namespace {

bool is_at_hand(Context& context, Buffer& buffer) {
    const std::lock_guard lock(buffer.mutex);
    return buffer.shadow || context.primitive.buffers.contains(&buffer);
}

void fetch(Context& context, const std::shared_ptr<Buffer>& buffer) {
    if (is_at_hand(context, *buffer)) return;
    Block& copy = context.primitive.buffers[buffer.get()];
    if (find_buffer(context, buffer->name) != buffer) return;  // It has been deleted.
    const NamedBuffer named(context, buffer->name, false);
    const std::lock_guard lock(buffer->mutex);
    read_buffer(context, *buffer, NamedBuffer::kTarget, 0, buffer->size, copy);
}

/// Whether send_vertex() can do without asking the host, which it cannot inside a primitive.
bool is_prepared(Context& context) {
    const VertexArray& array = *context.bound.vertex_array;
    bool has_all = !array.is_stale && is_restart_index_known(context);
    for_each_slot(array.enabled & ~array.in_guest_memory, [&](unsigned slot) {
        if (const auto& buffer = array.slots[slot].buffer) has_all &= is_at_hand(context, *buffer);
    });
    return has_all;
}

void prepare(Context& context) {
    const VertexArray& array = refresh(context, *context.bound.vertex_array);
    restart_index(context, GL_UNSIGNED_INT);
    for_each_slot(array.enabled, [&](unsigned slot) {
        if (array.slots[slot].buffer) fetch(context, array.slots[slot].buffer);
    });
}

/// What lies outside of a buffer reads as zeros.
void copy_from(Context& context, Buffer* buffer, const void* pointer, std::int64_t offset,
               std::span<std::byte> bytes) {
    if (buffer == nullptr) {
        if (pointer != nullptr)
            std::memcpy(bytes.data(), static_cast<const std::byte*>(pointer) + offset,
                        bytes.size());
        return;
    }
    const std::lock_guard lock(buffer->mutex);
    const std::byte* const contents =
        buffer->shadow ? buffer->shadow.data() : context.primitive.buffers[buffer].data();
    const auto start = static_cast<GLintptr>(offset_of(pointer) + offset);
    if (contents != nullptr && buffer->contains(start, std::ssize(bytes)))
        std::memcpy(bytes.data(), contents + start, bytes.size());
}

void send_attribute(Context& context, GLuint index, const wire::ArrayFormat& format,
                    const std::array<GLdouble, 4>& values) {
    const auto send = [&]<typename T>(void (*encoder)(Context&, GLuint, T, T, T, T)) {
        encoder(context, index, static_cast<T>(values[0]), static_cast<T>(values[1]),
                static_cast<T>(values[2]), static_cast<T>(values[3]));
    };
    if (format.is_long) {
        const auto [x, y, z, w] = values;
        if (format.components == 1) return encode::VertexAttribL1d(context, index, x);
        if (format.components == 2) return encode::VertexAttribL2d(context, index, x, y);
        if (format.components == 3) return encode::VertexAttribL3d(context, index, x, y, z);
        return send(encode::VertexAttribL4d);
    }
    if (!format.integer) return send(encode::VertexAttrib4f);
    if (format.type == GL_BYTE || format.type == GL_SHORT || format.type == GL_INT)
        return send(encode::VertexAttribI4i);
    send(encode::VertexAttribI4ui);
}

void send_named(Context& context, unsigned place, GLint components,
                const std::array<GLdouble, 4>& values) {
    std::array<GLfloat, 4> floats{};
    std::ranges::copy(values, floats.begin());
    const auto [x, y, z, w] = floats;
    switch (place) {
    case kPositionPlace:
        return components < 4 ? encode::Vertex3f(context, x, y, z)
                              : encode::Vertex4f(context, x, y, z, w);
    case kNormalPlace: return encode::Normal3f(context, x, y, z);
    case kColorPlace: return encode::Color4f(context, x, y, z, w);
    case kSecondaryColorPlace: return encode::SecondaryColor3f(context, x, y, z);
    case kFogCoordPlace: return encode::FogCoordf(context, x);
    case kIndexPlace: return encode::Indexf(context, x);
    case kEdgeFlagPlace: return encode::EdgeFlag(context, x != 0);
    default: break;
    }
    const GLenum unit = GL_TEXTURE0 + place - kTexCoordPlace;
    components <= 2 ? encode::MultiTexCoord2f(context, unit, x, y)
                    : encode::MultiTexCoord4f(context, unit, x, y, z, w);
}

void send_element(Context& context, unsigned slot, std::int64_t index) {
    const VertexArray::Slot& source = context.bound.vertex_array->slots[slot];
    wire::ArrayFormat format = source.format;
    const int size = vertex_size(format.components, format.type);
    if (size == 0) return;
    std::array<std::byte, 4 * sizeof(GLdouble)> bytes{};
    copy_from(context, source.buffer.get(), source.pointer,
              source.divisor != 0 ? 0 : index * (format.stride != 0 ? format.stride : size),
              std::span(bytes).first(size));

    const unsigned first_named = first_named_slot(context.kind);
    if (slot < first_named)
        return send_attribute(context, slot, format, vertex_values(format, bytes.data()));
    const unsigned place = slot - first_named;
    format.normalized =
        place == kNormalPlace || place == kColorPlace || place == kSecondaryColorPlace;
    send_named(context, place, format.components, vertex_values(format, bytes.data()));
}

/// The position goes last, since it ends the vertex. Attribute 0 stands for it.
void send_vertex(Context& context, std::int64_t index) {
    const SlotMask enabled = context.bound.vertex_array->enabled;
    const SlotMask positions =
        enabled & (slot_bit(0) | slot_bit(first_named_slot(context.kind) + kPositionPlace));
    for_each_slot(enabled & ~positions, [&](unsigned slot) { send_element(context, slot, index); });
    if (positions != 0) send_element(context, std::countr_zero(positions), index);
}

void restart(Context& context) {
    encode::End(context);
    encode::Begin(context, context.primitive.mode);
}

}  // namespace

void send_as_vertices(Context& context, const Draw& draw, const void* indices) {
    const VertexArray& array = *context.bound.vertex_array;
    const int size = index_size(draw.index_type);
    prepare(context);
    if (size != 0 && array.element_buffer) fetch(context, array.element_buffer);
    const RestartIndex restarts_at =
        size != 0 ? restart_index(context, draw.index_type) : std::nullopt;

    api::Begin(context, draw.mode);
    for (GLsizei i = 0; i < draw.count; ++i) {
        GLuint index = size != 0 ? 0 : i;
        if (size != 0) {
            copy_from(context, array.element_buffer.get(), indices, std::int64_t{i} * size,
                      std::as_writable_bytes(std::span(&index, 1)).first(size));
        }
        index == restarts_at ? restart(context)
                             : send_vertex(context, std::int64_t{index} + draw.first);
    }
    api::End(context);
}

void api::ArrayElement(Context& context, GLint index) {
    if (!context.kind.is_compatibility()) throw Refused(GL_INVALID_OPERATION);
    const bool is_inside = context.primitive.may_be_open;
    if (!is_prepared(context)) {
        // This is all but always the primitive's first vertex, and then nothing is lost.
        if (is_inside) encode::End(context);
        prepare(context);
        if (is_inside) encode::Begin(context, context.primitive.mode);
    }
    restart_index(context, GL_UNSIGNED_INT) == static_cast<GLuint>(index)
        ? restart(context)
        : send_vertex(context, index);
    if (!is_inside) context.primitive.buffers.clear();  // Their contents may change.
}

}  // namespace goldpipe::guest
