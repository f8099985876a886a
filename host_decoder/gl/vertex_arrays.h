// Keeps the driver from following a guest's number as a pointer.
//
// An enabled array with no buffer behind it is a pointer into the renderer. So is an index offset
// with no element buffer. Before a draw the host asks the driver itself which is which: a mirror
// of its own could be led astray.
#pragma once

#include <algorithm>

#include "host_decoder/gl/capabilities.h"
#include "host_decoder/gl/driver.h"
#include "transport/api/array_slots.h"
#include "transport/wire/messages.h"

namespace goldpipe::host {

class VertexArrays {
public:
    VertexArrays(const Driver& gl, const Capabilities& capabilities);

    /// After any call that can change the answers below.
    void changed() { is_stale_ = true; }
    /// After one that can make an array use another's binding.
    void reshaped() { is_stale_ = shares_bindings_ = true; }
    [[nodiscard]] bool may_share_bindings() const { return shares_bindings_; }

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

    // Before an array is enabled. They return what the driver is to get: no array may be enabled
    // unseen, so one that has no slot becomes one that the driver refuses.
    [[nodiscard]] GLuint watch_attribute(GLuint index);
    [[nodiscard]] GLenum watch_named(GLenum array);

    void set_enabled(unsigned slot, bool is_enabled) const;
    /// Points an array at the renderer's memory. No array buffer may be bound.
    void point(unsigned slot, const wire::ArrayFormat& format, const void* pointer) const;
    [[nodiscard]] GLuint divisor(unsigned slot) const;
    /// Of the bound vertex array object, with the driver's names.
    [[nodiscard]] std::vector<wire::ArrayState> describe() const;

private:
    void refresh();
    [[nodiscard]] bool is_unbacked(unsigned slot) const;
    [[nodiscard]] wire::ArrayState describe_attribute(unsigned slot) const;
    [[nodiscard]] wire::ArrayState describe_named(unsigned slot) const;
    [[nodiscard]] GLint attribute(unsigned slot, GLenum name) const;

    const Driver& gl_;
    const ContextKind kind_;
    const unsigned first_named_ = first_named_slot(kind_);
    const bool has_divisors_;
    SlotMask slots_ = 0;       ///< Those that the context has.
    SlotMask candidates_ = 0;  ///< Those that may be enabled.
    SlotMask unbacked_ = 0;
    GLuint element_buffer_ = 0;
    bool is_stale_ = true;
    bool shares_bindings_ = false;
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
