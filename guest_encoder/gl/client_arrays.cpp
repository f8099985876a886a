#include "guest_encoder/gl/client_arrays.h"

#include "guest_encoder/gl/array_state.h"
#include "guest_encoder/gl/payloads.h"
#include "guest_encoder/gl/programs.h"

namespace goldpipe::guest {
namespace {

/// The payload of a draw's vertices. Interleaved arrays overlap, and cross the pipe only once.
class Vertices {
public:
    Vertices(const VertexArray& array, SlotMask slots, const Draw& draw,
             const ElementRange& vertices) {
        for_each_slot(slots, [&](unsigned slot) { add(slot, array.slots[slot], draw, vertices); });
        std::ranges::sort(sources_.begin(), sources_.begin() + array_count_, {}, &Source::start);
        for (std::size_t i = 0; i < array_count_; ++i) place(sources_[i], arrays_[i], array);
    }

    [[nodiscard]] std::span<const wire::ClientArray> arrays() const {
        return std::span(arrays_).first(array_count_);
    }

    [[nodiscard]] bool is_null() const { return false; }
    [[nodiscard]] std::uint64_t size() const { return size_.value(); }
    void write_to(auto& sink) const {
        for (const Run& run : std::span(runs_).first(run_count_)) {
            sink.write(reinterpret_cast<const void*>(run.start), run.size);
            wire::put_padding(sink, run.size);
        }
    }

private:
    struct Source {
        std::uintptr_t start;
        std::uint64_t size;
        unsigned slot;
    };
    struct Run {
        std::uintptr_t start;
        std::uint64_t size;
        Size offset;
    };

    void add(unsigned slot, const VertexArray::Slot& source, const Draw& draw,
             const ElementRange& vertices) {
        const int element_size = vertex_size(source.format.components, source.format.type);
        if (element_size == 0) return;
        const std::uint64_t stride =
            source.format.stride != 0 ? source.format.stride : element_size;
        const ElementRange range = element_range(draw, vertices, source.divisor);
        sources_[array_count_++] = {
            static_cast<std::uintptr_t>(offset_of(source.pointer) + range.first * stride),
            array_extent(range, element_size, stride).value(), slot};
    }

    /// Sources come in order of address. One that begins inside the last run extends it.
    void place(const Source& source, wire::ClientArray& placed, const VertexArray& array) {
        if (run_count_ == 0 ||
            source.start - runs_[run_count_ - 1].start >= runs_[run_count_ - 1].size) {
            runs_[run_count_++] = {source.start, 0, size_};
        }
        Run& run = runs_[run_count_ - 1];
        const std::uint64_t inset = source.start - run.start;
        run.size = std::max(run.size, inset + source.size);
        size_ = run.offset + wire::padded(run.size);
        placed = {source.slot, static_cast<std::uint32_t>((run.offset + inset).value()),
                  array.slots[source.slot].format};
    }

    // Left uninitialised past their counts: this is built for every draw.
    std::array<Source, kSlotCount> sources_;
    union {
        std::array<wire::ClientArray, kSlotCount> arrays_;
    };
    std::array<Run, kSlotCount> runs_;
    std::size_t array_count_ = 0;
    std::size_t run_count_ = 0;
    Size size_;
};

void send(Context& context, const Draw& draw, std::span<const std::byte> indices, SlotMask slots) {
    const RestartIndex restart =
        slots != 0 && !indices.empty() ? restart_index(context, draw.index_type) : std::nullopt;
    const ElementRange range = slots != 0 ? vertex_range(draw, indices, restart) : ElementRange();
    // What a vertex below zero holds is undefined, and there is nothing there to read.
    if (range.count == 0 || range.first < 0) slots = 0;
    const Vertices vertices(*context.bound.vertex_array, slots, draw, range);
    message::ClientDraw(context, draw, wire::Bytes(indices), vertices.arrays(), vertices);
}

}  // namespace

RestartIndex restart_index(Context& context, GLenum type) {
    if (context.state(GL_PRIMITIVE_RESTART_FIXED_INDEX) != 0) return largest_index(type);
    if (context.kind.is_es() || context.state(GL_PRIMITIVE_RESTART) == 0) return std::nullopt;
    return context.state(GL_PRIMITIVE_RESTART_INDEX);
}

bool is_restart_index_known(const Context& context) {
    const auto is_known = [&](GLenum name) {
        const StateMirror::Value* const value = context.mirror.find(name);
        return value == nullptr || value->has_integers;
    };
    return is_known(GL_PRIMITIVE_RESTART_FIXED_INDEX) &&
           (context.mirror.integer(GL_PRIMITIVE_RESTART_FIXED_INDEX) != 0 ||
            (is_known(GL_PRIMITIVE_RESTART) && (context.mirror.integer(GL_PRIMITIVE_RESTART) == 0 ||
                                                is_known(GL_PRIMITIVE_RESTART_INDEX))));
}

SlotMask client_slots(Context& context) {
    VertexArray& array = *context.bound.vertex_array;
    if (array.in_guest_memory == 0) return 0;
    refresh(context, array);
    SlotMask slots = array.enabled & array.in_guest_memory;
    // Attribute 0 takes the place of the position.
    if (context.kind.is_compatibility() && (array.enabled & slot_bit(0)) != 0)
        slots &= ~slot_bit(first_named_slot(context.kind) + kPositionPlace);
    // An array that the shader does not read is often left pointing at freed memory.
    return slots != 0 ? slots & slots_in_use(context) : 0;
}

bool send_client_draw(Context& context, const Draw& draw, const void* indices) {
    const VertexArray& array = *context.bound.vertex_array;
    const SlotMask slots = client_slots(context);

    const std::size_t index_bytes = (Size(draw.count) * index_size(draw.index_type)).value();
    if (index_bytes == 0) {
        if (slots != 0) send(context, draw, {}, slots);
        return slots != 0;
    }
    if (!array.element_buffer) {
        if (indices != nullptr)
            send(context, draw, {static_cast<const std::byte*>(indices), index_bytes}, slots);
        return indices != nullptr;
    }

    // The indices are in a buffer, and yet they decide which vertices to send.
    Buffer& buffer = *array.element_buffer;
    const std::lock_guard lock(buffer.mutex);
    const auto offset = static_cast<GLintptr>(offset_of(indices));
    const auto length = static_cast<GLsizeiptr>(index_bytes);
    if (slots == 0 || buffer.is_locked() || !buffer.contains(offset, length)) return false;
    Block storage;
    const std::byte* const start =
        read_buffer(context, buffer, GL_ELEMENT_ARRAY_BUFFER, offset, length, storage);
    if (start == nullptr) throw std::bad_alloc();
    send(context, draw, {start, index_bytes}, slots);
    return true;
}

}  // namespace goldpipe::guest
