// One numbering for the vertex arrays of every ES version. From ES 2.0 on, a slot is an attribute
// index. ES 1.1's named arrays take the slots below.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "transport/api/gl.h"

namespace goldpipe {

inline constexpr unsigned kPositionSlot = 0;
inline constexpr unsigned kNormalSlot = 1;
inline constexpr unsigned kColorSlot = 2;
inline constexpr unsigned kPointSizeSlot = 3;
inline constexpr unsigned kFirstTexCoordSlot = 4;  ///< One for each texture unit.
inline constexpr unsigned kSlotCount = 32;

/// The enums of one of ES 1.1's arrays.
struct NamedArray {
    GLenum name;
    GLenum buffer_query;
    GLenum pointer_query;
};

/// Indexed by slot, as far as kFirstTexCoordSlot.
inline constexpr std::array<NamedArray, 5> kNamedArrays{{
    {GL_VERTEX_ARRAY, GL_VERTEX_ARRAY_BUFFER_BINDING, GL_VERTEX_ARRAY_POINTER},
    {GL_NORMAL_ARRAY, GL_NORMAL_ARRAY_BUFFER_BINDING, GL_NORMAL_ARRAY_POINTER},
    {GL_COLOR_ARRAY, GL_COLOR_ARRAY_BUFFER_BINDING, GL_COLOR_ARRAY_POINTER},
    {GL_POINT_SIZE_ARRAY_OES, GL_POINT_SIZE_ARRAY_BUFFER_BINDING_OES,
     GL_POINT_SIZE_ARRAY_POINTER_OES},
    {GL_TEXTURE_COORD_ARRAY, GL_TEXTURE_COORD_ARRAY_BUFFER_BINDING, GL_TEXTURE_COORD_ARRAY_POINTER},
}};

/// The slot of the array whose `field` is `value`, or kSlotCount if there is none.
constexpr unsigned named_slot(GLenum NamedArray::*field, GLenum value, unsigned texture_unit = 0) {
    for (unsigned slot = 0; slot < kNamedArrays.size(); ++slot) {
        if (kNamedArrays[slot].*field != value) continue;
        return slot == kFirstTexCoordSlot ? slot + texture_unit : slot;
    }
    return kSlotCount;
}

/// A bit for each slot.
using SlotMask = std::uint32_t;

constexpr SlotMask slot_bit(unsigned slot) {
    return slot < kSlotCount ? SlotMask{1} << slot : 0;
}

template <typename Visit>
void for_each_slot(SlotMask mask, Visit visit) {
    for (; mask != 0; mask &= mask - 1) visit(static_cast<unsigned>(std::countr_zero(mask)));
}

}  // namespace goldpipe
