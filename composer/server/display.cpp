#include "composer/server/display.h"

#include <bit>

#include "gralloc_goldfish/hardware/modules.h"

namespace goldpipe::compositor {
namespace {

using android::check;

constexpr std::array kBlendings{HWC_BLENDING_NONE, HWC_BLENDING_PREMULT, HWC_BLENDING_COVERAGE};

hwc_layer_1_t hardware_layer(const Placed& placed) {
    const wire::Layer& layer = placed.layer;
    hwc_layer_1_t result{.compositionType = HWC_FRAMEBUFFER};
    if (placed.surface) {
        result.handle = placed.surface->shown.pixels->handle;
    } else {
        result.flags = GOLDPIPE_HWC_SOLID_COLOUR;
        result.backgroundColor = std::bit_cast<hwc_color_t>(layer.colour);
    }
    result.transform = static_cast<std::uint32_t>(layer.transform);
    result.blending = kBlendings[static_cast<std::size_t>(layer.blend)];
    result.sourceCropf = std::bit_cast<hwc_frect_t>(layer.source);
    result.displayFrame = std::bit_cast<hwc_rect_t>(layer.destination);
    result.planeAlpha = placed.view->alpha;
    result.acquireFenceFd = result.releaseFenceFd = -1;
    return result;
}

/// One layer that is refused would take all those up to the next such one along with it.
bool can_be_drawn(const Placed& placed) {
    if (!placed.surface) return true;
    const android::GraphicBuffer& pixels = placed.surface->shown.pixels;
    wire::Layer layer = placed.layer;
    layer.buffer.fill(1);
    return pixels && pixels->handle != nullptr && layer.is_valid(android::extent_of(*pixels));
}

}  // namespace

Display::Display(std::function<void()> on_vsync)
    : device_(android::open_device<hwc_composer_device_1_t>(
          android::load_module(HWC_HARDWARE_MODULE_ID), HWC_HARDWARE_COMPOSER)) {
    procs_.on_vsync = std::move(on_vsync);
    procs_.vsync = [](const hwc_procs_t* procs, int, std::int64_t) {
        static_cast<const Procs*>(procs)->on_vsync();
    };
    device_->registerProcs(device_.get(), &procs_);
}

void Display::enable_vsync(bool is_enabled) {
    device_->eventControl(device_.get(), HWC_DISPLAY_PRIMARY, HWC_EVENT_VSYNC, is_enabled);
}

void Display::show(std::span<const Placed> scene) {
    std::vector<Placed> drawn;
    std::ranges::copy_if(scene, std::back_inserter(drawn), can_be_drawn);

    static_assert(sizeof(hwc_display_contents_1_t) <= sizeof(hwc_layer_1_t));
    std::vector<hwc_layer_1_t> memory(drawn.size() + 1);
    auto* contents = new (memory.data()) hwc_display_contents_1_t{
        .retireFenceFd = -1, .flags = HWC_GEOMETRY_CHANGED, .numHwLayers = drawn.size()};
    const std::span layers(contents->hwLayers, drawn.size());
    std::ranges::transform(drawn, layers.begin(), hardware_layer);
    check(device_->prepare(device_.get(), 1, &contents));

    for (std::size_t i = 0; i < drawn.size(); ++i) {
        if (!drawn[i].surface || layers[i].compositionType != HWC_OVERLAY) continue;
        layers[i].acquireFenceFd = std::exchange(drawn[i].surface->shown.uploading, {}).duplicate();
    }
    check(device_->set(device_.get(), 1, &contents));
    retired_ = Fence(Descriptor(contents->retireFenceFd));
    for (std::size_t i = 0; i < drawn.size(); ++i) {
        const Fence released{Descriptor(layers[i].releaseFenceFd)};
        if (drawn[i].surface && drawn[i].surface->shown.buffer->gralloc) {
            drawn[i].surface->shown.buffer->reading = released;
        }
    }
}

}  // namespace goldpipe::compositor
