#include "composer/server/display.h"

#include <bit>

#include "gralloc_goldfish/hardware/frame_hints.h"
#include "gralloc_goldfish/hardware/modules.h"

namespace goldpipe::compositor {
namespace {

using android::check;

constexpr std::array kBlendings{HWC_BLENDING_NONE, HWC_BLENDING_PREMULT, HWC_BLENDING_COVERAGE};

hwc_layer_1_t hardware_layer(const Placed& placed) {
    const wire::Layer& layer = placed.layer;
    hwc_layer_1_t result{.compositionType = HWC_FRAMEBUFFER};
    if (placed.content) {
        result.handle = placed.content->pixels->handle;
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

/// The client's buffer that is all there is to see, if there is one.
ClientBuffer::Use buffer_to_lend(const Frame& frame, Extent screen) {
    if (frame.drawn.size() != 1) return nullptr;
    const auto& [layer, content, surface, view, part, turn] = frame.drawn.front();
    const bool fills_screen = layer.destination == Rect::of(screen) &&
                              layer.blend == wire::Blend::kNone && layer.alpha == 1;
    return fills_screen && surface && surface->shown.buffer->gralloc ? surface->shown.buffer->use()
                                                                     : nullptr;
}

}  // namespace

Display::Display(std::function<void()> on_vsync) {
    procs_.on_vsync = std::move(on_vsync);
    procs_.vsync = [](const hwc_procs_t* procs, int, std::int64_t) {
        static_cast<const Procs*>(procs)->on_vsync();
    };
    reopen();
}

void Display::reopen() {
    device_ = android::open_device<hwc_composer_device_1_t>(
        android::load_module(HWC_HARDWARE_MODULE_ID), HWC_HARDWARE_COMPOSER);
    device_->registerProcs(device_.get(), &procs_);
}

void Display::enable_vsync(bool is_enabled) {
    device_->eventControl(device_.get(), HWC_DISPLAY_PRIMARY, HWC_EVENT_VSYNC, is_enabled);
}

void Display::show(const Frame& frame, Extent screen) {
    ClientBuffer::Use lent = buffer_to_lend(frame, screen);
    if (frame.damage.is_empty() && (!lent_ || lent == lent_)) return;

    const std::span<const Placed> drawn = frame.drawn;
    static_assert(sizeof(hwc_display_contents_1_t) <= sizeof(hwc_layer_1_t));
    std::vector<hwc_layer_1_t> memory(drawn.size() + 2);
    auto* contents = new (memory.data()) hwc_display_contents_1_t{
        .retireFenceFd = -1,
        .flags = HWC_GEOMETRY_CHANGED | android::kTellsDamage | (lent ? android::kLendsBuffer : 0),
        .numHwLayers = drawn.size() + 1};
    const std::span layers(contents->hwLayers, contents->numHwLayers);
    std::ranges::transform(drawn, layers.begin(), hardware_layer);
    std::vector<hwc_rect_t> damage;
    for (const Rect& rect : frame.damage.rects()) damage.push_back(std::bit_cast<hwc_rect_t>(rect));
    layers.back() = {.compositionType = HWC_FRAMEBUFFER_TARGET,
                     .acquireFenceFd = -1,
                     .releaseFenceFd = -1,
                     .surfaceDamage = {damage.size(), damage.data()}};
    check(device_->prepare(device_.get(), 1, &contents));

    for (std::size_t i = 0; i < drawn.size(); ++i) {
        if (!drawn[i].content || layers[i].compositionType != HWC_OVERLAY) continue;
        layers[i].acquireFenceFd = std::exchange(drawn[i].content->uploading, {}).duplicate();
    }
    check(device_->set(device_.get(), 1, &contents));
    retired_ = Fence(Descriptor(contents->retireFenceFd));
    for (std::size_t i = 0; i < layers.size(); ++i) {
        const Fence released{Descriptor(layers[i].releaseFenceFd)};
        if (i < drawn.size() && drawn[i].surface && drawn[i].surface->shown.buffer->gralloc)
            drawn[i].surface->shown.buffer->reading = released;
    }
    if (lent_) lent_->reading = retired_;
    lent_ = std::move(lent);
}

}  // namespace goldpipe::compositor
