// A display's description of itself, in VESA's EDID 1.4.
#pragma once

#include <array>
#include <optional>

#include "transport/wire/screen_messages.h"

namespace goldpipe::host::virtio {

using Edid = std::array<std::uint8_t, 128>;

/// Empty for a mode that the format cannot express. The guest then goes by the display's size.
std::optional<Edid> make_edid(const wire::ScreenInfo& screen);

}  // namespace goldpipe::host::virtio
