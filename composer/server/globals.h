// The Wayland interfaces whose objects nothing else in the composer needs to know.
#pragma once

#include "composer/server/resource.h"

namespace goldpipe::compositor {

void offer_subsurfaces(wl_display* display, Composer& composer);
void offer_output(wl_display* display, Composer& composer);
void offer_xdg_shell(wl_display* display, Composer& composer);
void offer_clipboard(wl_display* display, Composer& composer);
/// Only in a VM that has goldpipe's GPU device.
void offer_dma_bufs(wl_display* display, Composer& composer);
/// protocol/goldpipe.xml.
void offer_extension(wl_display* display, Composer& composer);

}  // namespace goldpipe::compositor
