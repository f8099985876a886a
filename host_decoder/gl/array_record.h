// What the host knows of one vertex array object.
//
// A call whose effect is certain writes through. Any other leaves a doubt, which the driver is
// asked to settle when a draw comes to depend on it. So a guest cannot lead the record astray with
// a call that fails, and a program whose calls are ordinary costs no query.
#pragma once

#include <optional>
#include <utility>

#include "host_decoder/memory/holder.h"
#include "transport/api/array_slots.h"

namespace goldpipe::host {

struct alignas(64) ArrayRecord {
    void set_enabled(unsigned slot, bool is_enabled) {
        enabled = is_enabled ? enabled | slot_bit(slot) : enabled & ~slot_bit(slot);
        doubts.enabled &= ~slot_bit(slot);
    }
    void set_buffer(unsigned slot, GLuint buffer) {
        buffers[slot] = buffer;
        backed = buffer != 0 ? backed | slot_bit(slot) : backed & ~slot_bit(slot);
        doubts.buffers &= ~slot_bit(slot);
    }
    void set_divisor(unsigned slot, GLuint divisor) {
        divisors[slot] = divisor;
        doubts.divisors &= ~slot_bit(slot);
    }
    void set_element_buffer(std::optional<GLuint> buffer) {
        element_buffer = buffer;
        surely_has_elements = buffer.value_or(0) != 0;
    }

    // These calls may have failed. But whether they did or not, what had a buffer still has one.
    void offer_buffer(GLuint buffer) {
        doubts.buffers |= buffer != 0 ? ~backed : kAllSlots;
        has_unnamed_buffers = true;
    }
    void offer_element_buffer(GLuint buffer) {
        element_buffer.reset();
        surely_has_elements &= buffer != 0;
    }

    /// While this object is bound.
    void note_deleted(GLuint buffer) {
        if (buffer == 0) return;
        if (std::exchange(has_unnamed_buffers, false)) doubts.buffers = kAllSlots;
        for_each_slot(backed, [&](unsigned slot) {
            if (buffers[slot] == buffer) doubts.buffers |= slot_bit(slot);
        });
        if (element_buffer.value_or(buffer) == buffer) set_element_buffer(std::nullopt);
    }

    void doubt_all() {
        doubts = {kAllSlots, kAllSlots, kAllSlots};
        set_element_buffer(std::nullopt);
    }

    SlotMask enabled = 0;
    SlotMask backed = 0;
    struct {
        SlotMask enabled = 0;
        SlotMask buffers = 0;
        SlotMask divisors = 0;
    } doubts;
    std::optional<GLuint> element_buffer = 0;
    bool surely_has_elements = false;
    bool has_unnamed_buffers =
        false;  ///< Then `buffers` may be out of date, though `backed` is not.
    /// An array may use another's binding, and so lose its buffer when that other is pointed.
    bool may_share_bindings = false;
    std::array<GLuint, kSlotCount> buffers{};
    std::array<GLuint, kSlotCount> divisors{};
    Holder holder;
};

}  // namespace goldpipe::host
