#include "gralloc_goldfish/hwcomposer/layers.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include "gralloc_goldfish/hardware/gralloc.h"

namespace goldpipe::android {
namespace {

wire::Blend blend_of(int blending) {
    switch (blending) {
    case HWC_BLENDING_NONE: return wire::Blend::kNone;
    case HWC_BLENDING_PREMULT: return wire::Blend::kPremultiplied;
    case HWC_BLENDING_COVERAGE: return wire::Blend::kCoverage;
    default: throw Errno{EINVAL};
    }
}

/// Throws Errno for one that the host cannot draw.
wire::Layer translate(const hwc_layer_1_t& layer, Extent display) {
    const auto colour = std::bit_cast<std::array<std::uint8_t, 4>>(layer.backgroundColor);
    if (layer.compositionType == HWC_BACKGROUND) {
        return {.colour = colour, .destination = Rect::of(display)};
    }
    wire::Layer placed{.source = std::bit_cast<Crop>(layer.sourceCropf),
                       .transform = Transform{layer.transform},
                       .destination = std::bit_cast<Rect>(layer.displayFrame),
                       .blend = blend_of(layer.blending),
                       .alpha = layer.planeAlpha / 255.0f};
    // A caller written for version 1.1 gives whole numbers, which no float of any use looks like,
    // and knows nothing of plane alpha.
    if (std::fpclassify(placed.source.right) == FP_SUBNORMAL) {
        placed.source = Crop::of(std::bit_cast<Rect>(layer.sourceCrop));
        if (layer.planeAlpha == 0) placed.alpha = 1;
    }
    Extent size;
    if ((layer.flags & GOLDPIPE_HWC_SOLID_COLOUR) != 0) {
        placed.colour = colour;
    } else {
        const auto [key, shape] = describe(layer.handle);
        require(shape.format != PixelFormat::kBlob);
        placed.buffer = key;
        size = shape.extent;
    }
    require(placed.is_valid(size));
    return placed;
}

bool is_composed(const hwc_layer_1_t& layer) {
    return layer.compositionType == HWC_OVERLAY || layer.compositionType == HWC_BACKGROUND;
}

}  // namespace

void assign_layers(std::span<hwc_layer_1_t> layers, Extent display) {
    std::size_t first_left = layers.size();
    std::size_t last_left = 0;
    for (std::size_t i = 0; i < layers.size(); ++i) {
        const hwc_layer_1_t& layer = layers[i];
        if (layer.compositionType == HWC_FRAMEBUFFER_TARGET) continue;
        // The target needs a place on the host too.
        if ((layer.flags & HWC_SKIP_LAYER) != 0 || i + 1 >= wire::kMostLayers ||
            status_of([&] { translate(layer, display); }) != 0) {
            first_left = std::min(first_left, i);
            last_left = i;
        }
    }
    for (std::size_t i = 0; i < layers.size(); ++i) {
        std::int32_t& type = layers[i].compositionType;
        if (type == HWC_FRAMEBUFFER_TARGET || type == HWC_BACKGROUND) continue;
        type = first_left <= i && i <= last_left ? HWC_FRAMEBUFFER : HWC_OVERLAY;
    }
}

std::vector<wire::Layer> host_layers(std::span<const hwc_layer_1_t> layers, Extent display) {
    auto target =
        std::ranges::find(layers, HWC_FRAMEBUFFER_TARGET, &hwc_layer_1_t::compositionType);
    std::vector<wire::Layer> placed;
    for (const hwc_layer_1_t& layer : layers) {
        if (is_composed(layer)) {
            placed.push_back(translate(layer, display));
        } else if (layer.compositionType == HWC_FRAMEBUFFER && target != layers.end() &&
                   target->handle != nullptr) {
            placed.push_back(translate(*std::exchange(target, layers.end()), display));
        }
    }
    // With no other layers, the caller has drawn the whole frame itself.
    if (layers.size() == 1 && target != layers.end() && target->handle != nullptr) {
        placed.push_back(translate(*target, display));
    }
    require(placed.size() <= wire::kMostLayers);
    return placed;
}

}  // namespace goldpipe::android
