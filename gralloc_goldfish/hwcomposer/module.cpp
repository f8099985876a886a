// hwcomposer.goldfish.so: the entry points of hardware composer 1.3, for one display.

#include <atomic>
#include <bit>
#include <string_view>

#include "gralloc_goldfish/hardware/frame_hints.h"
#include "gralloc_goldfish/hardware/modules.h"
#include "gralloc_goldfish/hardware/scanout.h"
#include "gralloc_goldfish/hwcomposer/layers.h"
#include "gralloc_goldfish/hwcomposer/vsync.h"
#include "transport/guest/trace.h"

namespace goldpipe::android {
namespace {

using Contents = hwc_display_contents_1_t;

std::span<hwc_layer_1_t> layers_of(Contents& contents) {
    return {contents.hwLayers, contents.numHwLayers};
}

/// Null if the caller has nothing for it.
Contents* primary(std::size_t count, Contents** displays) {
    return count != 0 && displays != nullptr ? displays[HWC_DISPLAY_PRIMARY] : nullptr;
}

std::optional<Scanout::Changes> changes_of(Contents& contents) {
    if ((contents.flags & kTellsDamage) == 0) return std::nullopt;
    const std::span<const hwc_layer_1_t> layers = layers_of(contents);
    require(!layers.empty() && layers.back().compositionType == HWC_FRAMEBUFFER_TARGET);
    const auto [count, rects] = layers.back().surfaceDamage;
    require(count <= wire::kMostDamageRects);
    Scanout::Changes changes{.lends_buffer = (contents.flags & kLendsBuffer) != 0};
    for (const hwc_rect_t& rect : std::span(rects, count))
        changes.damage.push_back(std::bit_cast<Rect>(rect));
    return changes;
}

class Device : public hwc_composer_device_1_t {
public:
    explicit Device(const hw_module_t& module) : hwc_composer_device_1_t{} {
        common = device_header<Device, hwc_composer_device_1_t>(module, HWC_DEVICE_API_VERSION_1_3);
        prepare = entry<&Device::on_prepare>;
        set = entry<&Device::on_set>;
        eventControl = entry<&Device::on_event_control>;
        blank = entry<&Device::on_blank>;
        query = entry<&Device::on_query>;
        getDisplayConfigs = entry<&Device::on_get_configs>;
        getDisplayAttributes = entry<&Device::on_get_attributes>;
        registerProcs = [](Self self, const hwc_procs_t* procs) {
            static_cast<Device*>(self)->procs_ = procs;
        };
    }

private:
    template <auto Method, typename... Arguments>
    static int entry(Self self, Arguments... arguments) {
        return status_of([&] { (static_cast<Device*>(self)->*Method)(arguments...); });
    }

    void on_prepare(std::size_t count, Contents** displays) {
        if (Contents* const contents = primary(count, displays)) {
            assign_layers(layers_of(*contents), scanout_.info().extent);
        }
    }

    void on_set(std::size_t count, Contents** displays) {
        Contents* const contents = primary(count, displays);
        if (contents == nullptr) return;
        const auto has_fences = [](const hwc_layer_1_t& layer) {
            return layer.compositionType == HWC_OVERLAY ||
                   layer.compositionType == HWC_FRAMEBUFFER_TARGET;
        };
        std::vector<Fence> inputs;
        for (hwc_layer_1_t& layer : layers_of(*contents)) {
            if (has_fences(layer))
                inputs.emplace_back(Descriptor(std::exchange(layer.acquireFenceFd, -1)));
        }
        const std::vector<wire::Layer> layers =
            host_layers(layers_of(*contents), scanout_.info().extent);

        const std::lock_guard lock(mutex_);
        scanout_.wait_for_turn();
        // The host composes into a picture of its own, and is then done with all but a lent buffer.
        const Fence done = scanout_.show(layers, inputs, changes_of(*contents));
        for (hwc_layer_1_t& layer : layers_of(*contents)) {
            if (has_fences(layer)) layer.releaseFenceFd = done.duplicate();
        }
        contents->retireFenceFd = done.duplicate();
    }

    void on_event_control(int display, int event, int enabled) {
        require(display == HWC_DISPLAY_PRIMARY && event == HWC_EVENT_VSYNC);
        require(enabled == 0 || enabled == 1);
        vsync_.enable(enabled == 1);
    }

    void on_blank(int display, int is_blank) {
        require(display == HWC_DISPLAY_PRIMARY);
        const std::lock_guard lock(mutex_);
        scanout_.set_blank(is_blank != 0);
    }

    void on_query(int what, int* value) {
        require(value != nullptr);
        switch (what) {
        case HWC_BACKGROUND_LAYER_SUPPORTED: *value = 1; return;
        case HWC_VSYNC_PERIOD: *value = scanout_.info().refresh_nanoseconds; return;
        case HWC_DISPLAY_TYPES_SUPPORTED: *value = 1 << HWC_DISPLAY_PRIMARY; return;
        default: throw Errno{EINVAL};
        }
    }

    void on_get_configs(int display, std::uint32_t* configs, std::size_t* count) {
        require(display == HWC_DISPLAY_PRIMARY && count != nullptr);
        if (*count != 0 && configs != nullptr) configs[0] = 0;
        *count = 1;
    }

    void on_get_attributes(int display, std::uint32_t config, const std::uint32_t* attributes,
                           std::int32_t* values) {
        require(display == HWC_DISPLAY_PRIMARY && config == 0);
        require(attributes != nullptr && values != nullptr);
        const wire::ScreenInfo info = scanout_.info();
        for (; *attributes != HWC_DISPLAY_NO_ATTRIBUTE; ++attributes, ++values) {
            switch (*attributes) {
            case HWC_DISPLAY_VSYNC_PERIOD: *values = info.refresh_nanoseconds; break;
            case HWC_DISPLAY_WIDTH: *values = info.extent.width; break;
            case HWC_DISPLAY_HEIGHT: *values = info.extent.height; break;
            case HWC_DISPLAY_DPI_X:
            case HWC_DISPLAY_DPI_Y: *values = info.dpi * 1000; break;
            default: throw Errno{EINVAL};
            }
        }
    }

    void tick(Vsync::Clock::time_point time) {
        const hwc_procs_t* const procs = procs_;
        if (procs == nullptr || procs->vsync == nullptr) return;
        const guest::trace::Span span(guest::trace::Kind::kVsync);
        procs->vsync(procs, HWC_DISPLAY_PRIMARY, time.time_since_epoch().count());
    }

    std::mutex mutex_;  ///< For composing and blanking.
    Scanout scanout_;
    std::atomic<const hwc_procs_t*> procs_ = nullptr;
    Vsync vsync_{scanout_.period(), [this](Vsync::Clock::time_point time) { tick(time); }};
};

int open(const hw_module_t* module, const char* id, hw_device_t** device) {
    return status_of([&] {
        require(id != nullptr && id == std::string_view(HWC_HARDWARE_COMPOSER) &&
                device != nullptr);
        *device = &(new Device(*module))->common;
    });
}

hw_module_methods_t methods{open};

}  // namespace

extern "C" {
[[gnu::visibility("default")]] constinit hw_module_t HMI{
    HARDWARE_MODULE_TAG, 0x0001,  0x0100, HWC_HARDWARE_MODULE_ID, "goldpipe's hardware composer",
    "goldpipe",          &methods};
}

}  // namespace goldpipe::android
