#include "guest_encoder/gl/fixed_function.h"

#include <algorithm>

namespace goldpipe::guest {
namespace {

struct Capability {
    GLenum name;
    bool is_per_unit;
    SlotMask places;  ///< What it reads, beside the coordinates of its unit.
};

constexpr SlotMask kNormals = slot_bit(kNormalPlace);
constexpr SlotMask kCoordinates = (slot_bit(kTexCoordArrayCount) - 1) << kTexCoordPlace;

// Generated coordinates may be made from normals.
constexpr std::array<Capability, FixedFunction::kCapabilityCount> kCapabilities{{
    {GL_VERTEX_PROGRAM_ARB, false, kAllSlots},
    {GL_FRAGMENT_PROGRAM_ARB, false, kCoordinates},
    {GL_FRAGMENT_SHADER_ATI, false, kCoordinates},
    {GL_LIGHTING, false, kNormals},
    {GL_TEXTURE_1D, true, 0},
    {GL_TEXTURE_2D, true, 0},
    {GL_TEXTURE_3D, true, 0},
    {GL_TEXTURE_CUBE_MAP, true, 0},
    {GL_TEXTURE_EXTERNAL_OES, true, 0},
    {GL_TEXTURE_RECTANGLE, true, 0},
    {GL_TEXTURE_GEN_S, true, kNormals},
    {GL_TEXTURE_GEN_T, true, kNormals},
    {GL_TEXTURE_GEN_R, true, kNormals},
    {GL_TEXTURE_GEN_STR_OES, true, kNormals},
}};

}  // namespace

void FixedFunction::set(GLenum capability, GLuint texture_unit, bool is_enabled) {
    const auto* const row = std::ranges::find(kCapabilities, capability, &Capability::name);
    if (row == kCapabilities.end()) return;
    const unsigned bits = row->is_per_unit ? slot_bit(texture_unit) : ~0U;
    unsigned& units = units_[row - kCapabilities.begin()];
    units = is_enabled ? units | bits : units & ~bits;
}

void FixedFunction::assume_also(const FixedFunction& other) {
    for (std::size_t i = 0; i < units_.size(); ++i) units_[i] |= other.units_[i];
}

SlotMask FixedFunction::slots_in_use(ContextKind kind) const {
    SlotMask places = (slot_bit(kNamedPlaceCount) - 1) & ~(kNormals | kCoordinates);
    for (std::size_t i = 0; i < units_.size(); ++i) {
        if (units_[i] == 0) continue;
        if (kCapabilities[i].places == kAllSlots && kind.is_desktop()) return kAllSlots;
        places |= kCapabilities[i].places;
        if (kCapabilities[i].is_per_unit) places |= units_[i] << kTexCoordPlace & kCoordinates;
    }
    // Attribute 0 stands for the position.
    return places << first_named_slot(kind) | slot_bit(0);
}

}  // namespace goldpipe::guest
