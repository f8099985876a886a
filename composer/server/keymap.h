// The keyboard's layout and its modifiers. XKB_DEFAULT_LAYOUT and its kin choose the layout.
#pragma once

#include <xkbcommon/xkbcommon.h>

#include <array>
#include <memory>

#include "transport/system/descriptor.h"

namespace goldpipe::compositor {

class Keymap {
public:
    /// Throws std::runtime_error.
    Keymap();

    /// Takes a Linux key code. Whether that changed the modifiers.
    bool update(std::uint32_t key, bool is_pressed);
    /// Pressed, latched and locked; then the group.
    [[nodiscard]] std::array<std::uint32_t, 4> modifiers() const;

    Descriptor file;  ///< Its text, which no client can change.
    std::uint32_t size = 0;

private:
    std::shared_ptr<xkb_state> state_;
};

}  // namespace goldpipe::compositor
