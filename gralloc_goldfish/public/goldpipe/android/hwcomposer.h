// Android's hardware composer 1.x, binary-compatible with its hwcomposer.h.
#pragma once

#include "goldpipe/android/gralloc.h"

inline constexpr const char* HWC_HARDWARE_MODULE_ID = "hwcomposer";
inline constexpr const char* HWC_HARDWARE_COMPOSER = "composer";
inline constexpr std::uint32_t HWC_DEVICE_API_VERSION_1_3 = 0x01030001;

enum : int { HWC_FRAMEBUFFER = 0, HWC_OVERLAY = 1, HWC_BACKGROUND = 2, HWC_FRAMEBUFFER_TARGET = 3 };
enum : int {
    HWC_BLENDING_NONE = 0x100,
    HWC_BLENDING_PREMULT = 0x105,
    HWC_BLENDING_COVERAGE = 0x405
};
enum : int { HWC_BACKGROUND_LAYER_SUPPORTED = 0, HWC_VSYNC_PERIOD, HWC_DISPLAY_TYPES_SUPPORTED };

enum : std::uint32_t {
    HWC_DISPLAY_NO_ATTRIBUTE = 0,
    HWC_DISPLAY_VSYNC_PERIOD = 1,
    HWC_DISPLAY_WIDTH = 2,
    HWC_DISPLAY_HEIGHT = 3,
    HWC_DISPLAY_DPI_X = 4,  ///< In dots to a thousand inches.
    HWC_DISPLAY_DPI_Y = 5,
};

inline constexpr int HWC_DISPLAY_PRIMARY = 0;
inline constexpr int HWC_EVENT_VSYNC = 0;
inline constexpr std::uint32_t HWC_GEOMETRY_CHANGED = 1;
inline constexpr std::uint32_t HWC_SKIP_LAYER = 1;
/// A layer flag of our own: the layer has no buffer, and is filled with its `backgroundColor`.
inline constexpr std::uint32_t GOLDPIPE_HWC_SOLID_COLOUR = 1U << 31;

struct hwc_color_t {
    std::uint8_t r, g, b, a;
};

struct hwc_rect_t {
    int left, top, right, bottom;
};

struct hwc_frect_t {
    float left, top, right, bottom;
};

struct hwc_region_t {
    std::size_t numRects;
    const hwc_rect_t* rects;
};

struct hwc_layer_1_t {
    std::int32_t compositionType;
    std::uint32_t hints;
    std::uint32_t flags;
    union {
        buffer_handle_t handle;
        hwc_color_t backgroundColor;
    };
    std::uint32_t transform;
    std::int32_t blending;
    union {
        hwc_frect_t sourceCropf;
        hwc_rect_t sourceCrop;  ///< Before version 1.3.
    };
    hwc_rect_t displayFrame;
    hwc_region_t visibleRegionScreen;
    int acquireFenceFd;
    int releaseFenceFd;
    std::uint8_t planeAlpha;
    hwc_region_t surfaceDamage;
    std::uint8_t reserved[goldpipe::android::by_width(12, 8)];
};
static_assert(sizeof(hwc_layer_1_t) == goldpipe::android::by_width(96, 120));
static_assert(offsetof(hwc_layer_1_t, acquireFenceFd) == goldpipe::android::by_width(64, 80));

struct hwc_display_contents_1_t {
    int retireFenceFd;
    buffer_handle_t outbuf;
    alignas(void*) int outbufAcquireFenceFd;
    alignas(void*) std::uint32_t flags;
    std::size_t numHwLayers;
    __extension__ hwc_layer_1_t hwLayers[0];
};
static_assert(offsetof(hwc_display_contents_1_t, flags) == goldpipe::android::by_width(12, 24));
static_assert(offsetof(hwc_display_contents_1_t, hwLayers) == goldpipe::android::by_width(20, 40));

struct hwc_procs_t {
    void (*invalidate)(const hwc_procs_t*);
    void (*vsync)(const hwc_procs_t*, int display, std::int64_t nanoseconds);
    void (*hotplug)(const hwc_procs_t*, int display, int connected);
};

struct hwc_composer_device_1_t {
    using Self = hwc_composer_device_1_t*;

    hw_device_t common;
    int (*prepare)(Self, std::size_t count, hwc_display_contents_1_t** displays);
    int (*set)(Self, std::size_t count, hwc_display_contents_1_t** displays);
    int (*eventControl)(Self, int display, int event, int enabled);
    int (*blank)(Self, int display, int blank);
    int (*query)(Self, int what, int* value);
    void (*registerProcs)(Self, const hwc_procs_t*);
    void (*dump)(Self, char* text, int room);
    int (*getDisplayConfigs)(Self, int display, std::uint32_t* configs, std::size_t* count);
    int (*getDisplayAttributes)(Self, int display, std::uint32_t config,
                                const std::uint32_t* attributes, std::int32_t* values);
    void* from_version_1_4[4];
};
static_assert(sizeof(hwc_composer_device_1_t) == goldpipe::android::by_width(116, 224));
