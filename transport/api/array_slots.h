// One numbering for the vertex arrays of every kind of context. Generic attributes come first, each
// in the slot of its index. The fixed-function pipeline's named arrays follow: from slot 0 in
// ES 1.1, which has no attributes, and from slot 16 in the compatibility profile.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "transport/api/context_kind.h"
#include "transport/api/gl.h"

namespace goldpipe {

inline constexpr unsigned kSlotCount = 32;
inline constexpr unsigned kTexCoordArrayCount = 8;

/// The place of a named array, counted from the first.
enum NamedPlace : unsigned {
    kPositionPlace,
    kNormalPlace,
    kColorPlace,
    kPointSizePlace,
    kTexCoordPlace,  ///< One for each texture unit.
    kSecondaryColorPlace = kTexCoordPlace + kTexCoordArrayCount,
    kFogCoordPlace,
    kIndexPlace,
    kEdgeFlagPlace,
    kNamedPlaceCount,
};

/// Also the number of attributes that there is room for.
constexpr unsigned first_named_slot(ContextKind kind) {
    return kind.is_es1() ? 0 : kSlotCount - (kind.is_compatibility() ? +kNamedPlaceCount : 0);
}

struct NamedArray {
    unsigned place;
    GLenum name;
    GLenum buffer_query;
    GLenum pointer_query;
    GLenum stride_query;
    GLenum type_query;  ///< GL_NONE if it is always GL_UNSIGNED_BYTE.
    GLenum size_query;  ///< GL_NONE if it always has these many components:
    GLint components = 0;
};

inline constexpr std::array<NamedArray, 9> kNamedArrays{{
    {kPositionPlace, GL_VERTEX_ARRAY, GL_VERTEX_ARRAY_BUFFER_BINDING, GL_VERTEX_ARRAY_POINTER,
     GL_VERTEX_ARRAY_STRIDE, GL_VERTEX_ARRAY_TYPE, GL_VERTEX_ARRAY_SIZE},
    {kNormalPlace, GL_NORMAL_ARRAY, GL_NORMAL_ARRAY_BUFFER_BINDING, GL_NORMAL_ARRAY_POINTER,
     GL_NORMAL_ARRAY_STRIDE, GL_NORMAL_ARRAY_TYPE, GL_NONE, 3},
    {kColorPlace, GL_COLOR_ARRAY, GL_COLOR_ARRAY_BUFFER_BINDING, GL_COLOR_ARRAY_POINTER,
     GL_COLOR_ARRAY_STRIDE, GL_COLOR_ARRAY_TYPE, GL_COLOR_ARRAY_SIZE},
    {kPointSizePlace, GL_POINT_SIZE_ARRAY_OES, GL_POINT_SIZE_ARRAY_BUFFER_BINDING_OES,
     GL_POINT_SIZE_ARRAY_POINTER_OES, GL_POINT_SIZE_ARRAY_STRIDE_OES, GL_POINT_SIZE_ARRAY_TYPE_OES,
     GL_NONE, 1},
    {kTexCoordPlace, GL_TEXTURE_COORD_ARRAY, GL_TEXTURE_COORD_ARRAY_BUFFER_BINDING,
     GL_TEXTURE_COORD_ARRAY_POINTER, GL_TEXTURE_COORD_ARRAY_STRIDE, GL_TEXTURE_COORD_ARRAY_TYPE,
     GL_TEXTURE_COORD_ARRAY_SIZE},
    {kSecondaryColorPlace, GL_SECONDARY_COLOR_ARRAY, GL_SECONDARY_COLOR_ARRAY_BUFFER_BINDING,
     GL_SECONDARY_COLOR_ARRAY_POINTER, GL_SECONDARY_COLOR_ARRAY_STRIDE,
     GL_SECONDARY_COLOR_ARRAY_TYPE, GL_SECONDARY_COLOR_ARRAY_SIZE},
    {kFogCoordPlace, GL_FOG_COORD_ARRAY, GL_FOG_COORD_ARRAY_BUFFER_BINDING,
     GL_FOG_COORD_ARRAY_POINTER, GL_FOG_COORD_ARRAY_STRIDE, GL_FOG_COORD_ARRAY_TYPE, GL_NONE, 1},
    {kIndexPlace, GL_INDEX_ARRAY, GL_INDEX_ARRAY_BUFFER_BINDING, GL_INDEX_ARRAY_POINTER,
     GL_INDEX_ARRAY_STRIDE, GL_INDEX_ARRAY_TYPE, GL_NONE, 1},
    {kEdgeFlagPlace, GL_EDGE_FLAG_ARRAY, GL_EDGE_FLAG_ARRAY_BUFFER_BINDING,
     GL_EDGE_FLAG_ARRAY_POINTER, GL_EDGE_FLAG_ARRAY_STRIDE, GL_NONE, GL_NONE, 1},
}};

/// The array in `place`, where the coordinates of all texture units are one.
constexpr const NamedArray& named_array_at(unsigned place) {
    auto array = kNamedArrays.rbegin();
    while (array->place > place) ++array;
    return *array;
}

constexpr bool has_named_place(ContextKind kind, unsigned place) {
    return kind.is_es1() ? place < kSecondaryColorPlace
                         : kind.is_compatibility() && place != kPointSizePlace;
}

/// The slot of the array whose `field` is `value`, or kSlotCount if the context has none.
constexpr unsigned named_slot(ContextKind kind, GLenum NamedArray::*field, GLenum value,
                              unsigned texture_unit = 0) {
    for (const NamedArray& array : kNamedArrays) {
        if (array.*field != value || !has_named_place(kind, array.place)) continue;
        if (array.place != kTexCoordPlace) return first_named_slot(kind) + array.place;
        if (texture_unit < kTexCoordArrayCount)
            return first_named_slot(kind) + array.place + texture_unit;
    }
    return kSlotCount;
}

/// A bit for each slot.
using SlotMask = std::uint32_t;
inline constexpr SlotMask kAllSlots = ~SlotMask{0};

constexpr SlotMask slot_bit(unsigned slot) {
    return slot < kSlotCount ? SlotMask{1} << slot : 0;
}

template <typename Visit>
void for_each_slot(SlotMask mask, Visit visit) {
    for (; mask != 0; mask &= mask - 1) visit(static_cast<unsigned>(std::countr_zero(mask)));
}

}  // namespace goldpipe
