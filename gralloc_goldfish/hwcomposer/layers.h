// Turns the hardware composer's layers into the host's.
#pragma once

#include <span>
#include <vector>

#include "goldpipe/android/hwcomposer.h"
#include "transport/wire/screen_messages.h"

namespace goldpipe::android {

/// `prepare`: the host takes every layer that it can. The others, and all that lie between them,
/// are left for the caller to draw into the framebuffer target.
void assign_layers(std::span<hwc_layer_1_t> layers, Extent display);

/// `set`: what the host is to draw, from the bottom up. Throws Errno.
std::vector<wire::Layer> host_layers(std::span<const hwc_layer_1_t> layers, Extent display);

}  // namespace goldpipe::android
