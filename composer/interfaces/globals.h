// The Wayland interfaces whose objects nothing else in the composer needs to know.
#pragma once

#include "composer/server/resource.h"

namespace goldpipe::compositor {

void offer_subsurfaces(wl_display* display, Composer& composer);
/// wl_output and zxdg_output_manager_v1.
void offer_output(wl_display* display, Composer& composer);
/// wp_viewporter and wp_fractional_scale_manager_v1.
void offer_scaling(wl_display* display, Composer& composer);
void offer_presentation(wl_display* display, Composer& composer);

void offer_seat(wl_display* display, Composer& composer);
/// zwp_relative_pointer_manager_v1 and zwp_pointer_constraints_v1.
void offer_pointer_capture(wl_display* display, Composer& composer);
void offer_text_input(wl_display* display, Composer& composer);
void offer_data_devices(wl_display* display, Composer& composer);
void offer_primary_selection(wl_display* display, Composer& composer);

/// Only in a VM that has goldpipe's GPU device.
void offer_dma_bufs(wl_display* display, Composer& composer);
/// protocol/goldpipe.xml.
void offer_extension(wl_display* display, Composer& composer);

}  // namespace goldpipe::compositor
