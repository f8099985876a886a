// Which of its enabled arrays ES 1.1's pipeline reads. Programs leave the others enabled, and
// pointing at memory that is too short or gone.
#pragma once

#include <map>

#include "transport/api/array_slots.h"

namespace goldpipe::guest {

class FixedFunction {
public:
    /// glEnable or glDisable.
    void set(GLenum capability, GLuint texture_unit, bool is_enabled) {
        const bool is_per_unit = capability != GL_LIGHTING;
        const SlotMask bit =
            slot_bit(is_per_unit ? kFirstTexCoordSlot + texture_unit : kNormalSlot);
        const auto entry = enabled_.find(capability);
        if (entry != enabled_.end())
            entry->second = is_enabled ? entry->second | bit : entry->second & ~bit;
    }

    [[nodiscard]] SlotMask slots_in_use() const {
        SlotMask slots = slot_bit(kPositionSlot) | slot_bit(kColorSlot) | slot_bit(kPointSizeSlot);
        for (const auto& [capability, bits] : enabled_) slots |= bits;
        // Generated coordinates are made from normals.
        return enabled_.at(GL_TEXTURE_GEN_STR_OES) != 0 ? slots | slot_bit(kNormalSlot) : slots;
    }

private:
    /// The slots that each capability puts to use.
    std::map<GLenum, SlotMask> enabled_{{GL_LIGHTING, 0},
                                        {GL_TEXTURE_2D, 0},
                                        {GL_TEXTURE_CUBE_MAP, 0},
                                        {GL_TEXTURE_EXTERNAL_OES, 0},
                                        {GL_TEXTURE_GEN_STR_OES, 0}};
};

}  // namespace goldpipe::guest
