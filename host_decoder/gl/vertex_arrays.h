// Keeps the driver from following a guest's number as a pointer.
//
// An enabled array with no buffer behind it is a pointer into the renderer. So is an index offset
// with no element buffer. Before a draw the host asks the driver itself which is which: a mirror
// of its own could be led astray.
#pragma once

#include <algorithm>

#include "host_decoder/gl/driver.h"
#include "transport/api/array_slots.h"
#include "transport/wire/messages.h"

namespace goldpipe::host {

class VertexArrays {
public:
    VertexArrays(const Driver& gl, int version);

    /// After any call that can change the answers below.
    void changed() { is_stale_ = true; }

    /// The arrays that are enabled, and that no buffer backs.
    SlotMask unbacked() {
        if (is_stale_) refresh();
        return unbacked_;
    }
    GLuint element_buffer() {
        if (is_stale_) refresh();
        return element_buffer_;
    }
    bool has_element_buffer() { return element_buffer() != 0; }

    void enable_attribute(GLuint index);
    void set_enabled(unsigned slot, bool is_enabled) const;
    /// Points an array at the renderer's memory. No array buffer may be bound.
    void point(unsigned slot, const wire::ArrayFormat& format, const void* pointer) const;
    [[nodiscard]] GLuint divisor(unsigned slot) const;

private:
    void refresh();
    [[nodiscard]] bool is_unbacked(unsigned slot) const;
    [[nodiscard]] GLint attribute(unsigned slot, GLenum name) const;

    const Driver& gl_;
    const int version_;
    unsigned slot_count_ = 0;
    SlotMask candidates_ = 0;  ///< Those that may be enabled.
    SlotMask unbacked_ = 0;
    GLuint element_buffer_ = 0;
    bool is_stale_ = true;
};

/// Disables the unbacked arrays for the length of a draw, but for those that were `supplied`.
class SuspendedArrays {
public:
    explicit SuspendedArrays(VertexArrays& arrays, SlotMask supplied = 0)
        : arrays_(arrays), suspended_(arrays.unbacked() & ~supplied) {
        for_each_slot(suspended_, [this](unsigned slot) { arrays_.set_enabled(slot, false); });
    }
    SuspendedArrays(const SuspendedArrays&) = delete;
    SuspendedArrays& operator=(const SuspendedArrays&) = delete;
    ~SuspendedArrays() {
        for_each_slot(suspended_, [this](unsigned slot) { arrays_.set_enabled(slot, true); });
    }

private:
    const VertexArrays& arrays_;
    const SlotMask suspended_;
};

/// Makes an indexed draw read nothing, and yet raise whatever error its other arguments call for.
inline void drop_indices(GLsizei& count, std::uint64_t& offset) {
    count = std::min(count, 0);
    offset = 0;
}

}  // namespace goldpipe::host
