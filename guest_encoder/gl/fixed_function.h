// Which of its enabled arrays the fixed-function pipeline reads. Programs leave the others enabled,
// and pointing at memory that is too short or gone.
#pragma once

#include "transport/api/array_slots.h"

namespace goldpipe::guest {

class FixedFunction {
public:
    /// glEnable or glDisable.
    void set(GLenum capability, GLuint texture_unit, bool is_enabled);
    /// These two are for when it is not known what is enabled.
    void assume_all() { units_.fill(~0U); }
    void assume_also(const FixedFunction& other);

    [[nodiscard]] SlotMask slots_in_use(ContextKind kind) const;

    static constexpr std::size_t kCapabilityCount = 14;

private:
    /// For each capability that bears on arrays, a bit for each unit on which it is enabled.
    std::array<unsigned, kCapabilityCount> units_{};
};

}  // namespace goldpipe::guest
