// A draw that brings its own indices or vertices. The host works out for itself what the driver
// will read, and checks that all of it arrived.
#include "host_decoder/gl/call.h"
#include "host_decoder/gl/context.h"
#include "host_decoder/gl/decoders.h"
#include "host_decoder/gl/guards.h"
#include "host_decoder/gl/unbound.h"
#include "transport/api/vertex_range.h"

namespace goldpipe::host {
namespace {

/// Where element 0 would be, given that the data begins with the first element that is read.
const void* origin_of(const wire::ClientArray& array, const ElementRange& range, GuestBytes data) {
    const wire::ArrayFormat& format = array.format;
    const int element_size = vertex_size(format.components, format.type);
    if (element_size == 0 || format.stride < 0)
        throw ProtocolError("an array's format is not legal");

    const std::uint64_t stride = format.stride != 0 ? format.stride : element_size;
    // Drivers work out an element's offset in 32 bits, and past that they would wrap.
    if (range.first < 0 ||
        Size(range.first + range.count) * stride > std::numeric_limits<std::int32_t>::max()) {
        throw Refusal{GL_OUT_OF_MEMORY};
    }
    if (array_extent(range, element_size, stride) + array.offset > data.size()) {
        throw ProtocolError("an array is shorter than the draw needs");
    }
    const auto first = reinterpret_cast<std::uintptr_t>(data.at(array.offset));
    return reinterpret_cast<const void*>(first - range.first * stride);
}

SlotMask supply(Context& context, const Draw& draw, const ElementRange& vertices,
                std::span<const wire::ClientArray> arrays, GuestBytes data) {
    const SlotMask unbacked = context.arrays.unbacked();
    const Unbound unbound(context.gl, GL_ARRAY_BUFFER, context.buffers.at(GL_ARRAY_BUFFER));

    SlotMask supplied = 0;
    for (const wire::ClientArray& array : arrays) {
        // Mesa lets some failed pointer calls take effect, so an honest guest can be wrong here.
        if ((unbacked & slot_bit(array.slot)) == 0) continue;
        const auto point = [&](const void* pointer) {
            // The array would still hold the pointer of some earlier draw.
            if (!context.arrays.point(array.slot, array.format, pointer))
                throw ProtocolError("the driver rejected one of its arrays");
        };
        if (context.arrays.bound().may_share_bindings) point(nullptr);  // For its own divisor.
        point(origin_of(array, element_range(draw, vertices, context.arrays.divisor(array.slot)),
                        data));
        supplied |= slot_bit(array.slot);
    }
    return supplied;
}

/// Uses the plainest call that will do, since an older context has no other.
void issue(const Driver& gl, const Draw& draw, const void* indices) {
    const auto& [mode, count, type, first, instances, base_instance] = draw;
    if (type == GL_NONE) {
        if (base_instance != 0) {
            return gl.DrawArraysInstancedBaseInstanceEXT(mode, first, count, instances,
                                                         base_instance);
        }
        if (instances != 1) return gl.DrawArraysInstanced(mode, first, count, instances);
        return gl.DrawArrays(mode, first, count);
    }
    if (base_instance != 0) {
        return gl.DrawElementsInstancedBaseVertexBaseInstanceEXT(mode, count, type, indices,
                                                                 instances, first, base_instance);
    }
    if (first != 0 && instances != 1) {
        return gl.DrawElementsInstancedBaseVertex(mode, count, type, indices, instances, first);
    }
    if (first != 0) return gl.DrawElementsBaseVertex(mode, count, type, indices, first);
    if (instances != 1) return gl.DrawElementsInstanced(mode, count, type, indices, instances);
    gl.DrawElements(mode, count, type, indices);
}

}  // namespace

void decode::ClientDraw(Context& context, Call& call, Draw draw, GuestBytes sent_indices,
                        std::span<const wire::ClientArray> arrays, GuestBytes data) {
    keep_out_of_lists(context);
    const auto indices = call.copy_of<std::byte>(call.sized(
        sent_indices, Size(draw.count) * index_size(draw.index_type), Null::kReadsAsZeros));

    SlotMask supplied = 0;
    if (!arrays.empty()) {
        const ElementRange vertices = vertex_range(
            draw, indices,
            indices.empty() ? std::nullopt : context.arrays.restart_index(draw.index_type));
        if (vertices.count != 0) supplied = supply(context, draw, vertices, arrays, data);
    }
    const SuspendedArrays suspended(context.arrays, supplied);
    const Unbound unbound(context.gl, GL_ELEMENT_ARRAY_BUFFER,
                          draw.index_type != GL_NONE ? context.arrays.element_buffer() : 0);
    issue(context.gl, draw, indices.data());
}

void decode::MultiDraw(Context& context, Call& call, GLenum mode, GLenum type,
                       std::span<const GLsizei> counts, std::span<const GLint> firsts,
                       std::span<const std::uint64_t> offsets, GuestBytes sent_indices) {
    if (firsts.size() != counts.size() || offsets.size() != (type != GL_NONE ? counts.size() : 0))
        throw ProtocolError("its lists differ in length");
    keep_out_of_lists(context);
    const Driver& gl = context.gl;
    const auto count = static_cast<GLsizei>(counts.size());
    const SuspendedArrays suspended(context.arrays);
    if (type == GL_NONE) return gl.MultiDrawArrays(mode, firsts.data(), counts.data(), count);

    const auto indices = call.copy_of<std::byte>(sent_indices);
    const auto starts = call.scratch<const void*>(count);
    for (GLsizei i = 0; i < count; ++i) {
        if (context.arrays.has_element_buffer()) {
            starts[i] = as_buffer_offset(offsets[i]);
        } else if (Size(counts[i]) * index_size(type) + offsets[i] <= indices.size()) {
            starts[i] = indices.data() + offsets[i];
        } else {
            throw Refusal{GL_INVALID_OPERATION};
        }
    }
    if (std::ranges::count(firsts, 0) == count)
        return gl.MultiDrawElements(mode, counts.data(), type, starts.data(), count);
    gl.MultiDrawElementsBaseVertex(mode, counts.data(), type, starts.data(), count, firsts.data());
}

}  // namespace goldpipe::host
