// Turns SDL's keyboard and mouse events into the guest's.
#pragma once

#include <optional>

#include "transport/wire/screen_messages.h"

union SDL_Event;

namespace goldpipe::host {

/// Empty for any other event. `window` is in SDL's coordinates, which need not be pixels.
std::optional<wire::InputEvent> translate_input(const SDL_Event& event, Extent display,
                                                Extent window);

}  // namespace goldpipe::host
