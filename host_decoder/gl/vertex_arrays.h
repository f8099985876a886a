// Keeps the driver from following a guest's number as a pointer.
//
// An enabled array with no buffer behind it is a pointer into the renderer. So is an index offset
// with no element buffer. The host follows which is which, in a record for each vertex array
// object.
#pragma once

#include <tsl/robin_set.h>

#include <algorithm>
#include <functional>

#include "host_decoder/gl/array_record.h"
#include "host_decoder/gl/buffer_bindings.h"
#include "host_decoder/gl/capabilities.h"
#include "host_decoder/gl/errors.h"
#include "transport/api/records_by_name.h"
#include "transport/api/vertex_range.h"
#include "transport/wire/messages.h"

namespace goldpipe::host {

/// The least that GL_MAX_VERTEX_ATTRIB_STRIDE may be.
inline constexpr GLsizei kSafeStride = 2048;

/// Objects go by the driver's names. A slot that the context lacks is kSlotCount.
class VertexArrays {
public:
    VertexArrays(const Driver& gl, const Capabilities& capabilities, Errors& errors,
                 BufferBindings& buffers);

    // For draws.

    /// The arrays that are enabled, and that no buffer backs.
    SlotMask unbacked() {
        const ArrayRecord& record = *bound_;
        if ((record.doubts.enabled | (record.doubts.buffers & record.enabled)) != 0) [[unlikely]]
            settle_doubts();
        return record.enabled & ~record.backed;
    }
    GLuint element_buffer();
    bool has_element_buffer() { return bound_->surely_has_elements || element_buffer() != 0; }
    GLuint divisor(unsigned slot);
    RestartIndex restart_index(GLenum type);
    /// The record is not told, so it must be undone.
    void set_enabled(unsigned slot, bool is_enabled);
    /// Points an unbacked array at the renderer's memory. No array buffer may be bound. False if
    /// the driver refuses.
    [[nodiscard]] bool point(unsigned slot, const wire::ArrayFormat& format, const void* pointer);

    // For the calls that change arrays.

    [[nodiscard]] ArrayRecord& bound() const { return *bound_; }
    ArrayRecord& record(GLuint array) { return records_[array]; }
    void note_bound(GLuint array) {
        bound_name_ = array;
        bound_ = &records_[array];
        __builtin_prefetch(bound_);  // A draw is likely to follow.
    }
    void note_deleted(GLuint array);
    void note_client_unit(GLenum unit);
    /// After a call that is not followed.
    void reshaped(GLuint array);
    void reshaped() { reshaped(bound_name_); }
    /// After one that may have changed any of the client's state.
    void forget();
    void forget_restart() { restart_.reset(); }

    [[nodiscard]] unsigned attribute_slot(GLuint index) const {
        return index < first_named_ && (slots_ & slot_bit(index)) != 0 ? index : kSlotCount;
    }
    /// That of texture coordinates is the client's active unit's, unless another is given.
    unsigned named_slot(GLenum array, std::optional<unsigned> unit = {});
    /// Before an array is enabled. None may be enabled unseen, so unless this is true the driver
    /// must get a name that it refuses.
    bool watch(unsigned slot) {
        candidates_ |= slot_bit(slot);
        return slot != kSlotCount;
    }
    [[nodiscard]] bool has_divisors() const { return has_divisors_; }

    /// One of the program's gl*Pointer calls, which `call(pointer)` makes. False if it failed.
    template <typename Call>
    bool specify(unsigned slot, const wire::ArrayFormat& format, const void* pointer, Call call) {
        const GLuint buffer = buffers_.at(GL_ARRAY_BUFFER);
        if (!is_certain(slot, format, buffer)) return specify_in_doubt(slot, format, pointer, call);
        call(pointer);
        note_pointed(slot, buffer);
        return true;
    }

    /// Of the bound vertex array object. It asks the driver.
    std::vector<wire::ArrayState> describe();

private:
    class NamedSlot;

    struct Restart {
        bool has_fixed_index;
        RestartIndex index;
    };

    [[nodiscard]] bool is_certain(unsigned slot, const wire::ArrayFormat& format,
                                  GLuint buffer) const;
    bool specify_in_doubt(unsigned slot, const wire::ArrayFormat& format, const void* pointer,
                          const std::function<void(const void*)>& call);
    void note_pointed(unsigned slot, std::optional<GLuint> buffer);
    [[nodiscard]] std::uint64_t key_of(unsigned slot, const wire::ArrayFormat& format) const;
    void settle_doubts();
    void call_pointer(unsigned slot, const wire::ArrayFormat& format, const void* pointer);
    unsigned client_unit();
    wire::ArrayState describe_attribute(unsigned slot);
    wire::ArrayState describe_named(unsigned slot);
    [[nodiscard]] GLint attribute(unsigned slot, GLenum name) const;
    [[nodiscard]] GLint integer(GLenum name) const;

    const Driver& gl_;
    Errors& errors_;
    BufferBindings& buffers_;
    const ContextKind kind_;
    const unsigned first_named_ = first_named_slot(kind_);
    const bool has_objects_;
    const bool has_divisors_;
    const bool has_fixed_restart_;
    SlotMask slots_ = 0;       ///< Those that the context has.
    SlotMask candidates_ = 0;  ///< Those that may be enabled, in any object.
    RecordsByName<ArrayRecord> records_;
    GLuint bound_name_ = 0;
    ArrayRecord* bound_ = &records_[0];
    std::optional<unsigned> client_unit_ = 0;
    std::optional<Restart> restart_ = Restart{};
    tsl::robin_pg_set<std::uint64_t> accepted_formats_;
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
    VertexArrays& arrays_;
    const SlotMask suspended_;
};

/// Makes an indexed draw read nothing, and yet raise whatever error its other arguments call for.
inline void drop_indices(GLsizei& count, std::uint64_t& offset) {
    count = std::min(count, 0);
    offset = 0;
}

}  // namespace goldpipe::host
