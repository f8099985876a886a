// The Wayland interfaces of windows.
#pragma once

#include "composer/server/resource.h"

namespace goldpipe::compositor {

void offer_xdg_shell(wl_display* display, Composer& composer);
void offer_decorations(wl_display* display, Composer& composer);
void offer_activation(wl_display* display, Composer& composer);

}  // namespace goldpipe::compositor
