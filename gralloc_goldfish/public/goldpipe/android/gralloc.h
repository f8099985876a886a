// Android's buffer allocator and framebuffer, binary-compatible with its gralloc.h and fb.h.
#pragma once

#include "goldpipe/android/hardware.h"

inline constexpr const char* GRALLOC_HARDWARE_MODULE_ID = "gralloc";
inline constexpr const char* GRALLOC_HARDWARE_GPU0 = "gpu0";
inline constexpr const char* GRALLOC_HARDWARE_FB0 = "fb0";

enum : int {
    HAL_PIXEL_FORMAT_RGBA_8888 = 1,
    HAL_PIXEL_FORMAT_RGBX_8888 = 2,
    HAL_PIXEL_FORMAT_RGB_888 = 3,
    HAL_PIXEL_FORMAT_RGB_565 = 4,
    HAL_PIXEL_FORMAT_BGRA_8888 = 5,
    HAL_PIXEL_FORMAT_YCRCB_420_SP = 17,  ///< NV21.
    HAL_PIXEL_FORMAT_RGBA_FP16 = 22,
    HAL_PIXEL_FORMAT_BLOB = 33,
    HAL_PIXEL_FORMAT_IMPLEMENTATION_DEFINED = 34,
    HAL_PIXEL_FORMAT_YCBCR_420_888 = 35,
    HAL_PIXEL_FORMAT_RGBA_1010102 = 43,
    HAL_PIXEL_FORMAT_YV12 = 0x32315659,
    GOLDPIPE_PIXEL_FORMAT_NV12 = 0x3231564e,  ///< Android has no number for it.
};

enum : int {
    HAL_TRANSFORM_FLIP_H = 1,
    HAL_TRANSFORM_FLIP_V = 2,
    HAL_TRANSFORM_ROT_180 = 3,
    HAL_TRANSFORM_ROT_90 = 4,
    HAL_TRANSFORM_ROT_270 = 7,
};

enum : int {
    HAL_DATASPACE_UNKNOWN = 0,
    // The names from before a dataspace was made of bit fields.
    HAL_DATASPACE_JFIF = 0x101,
    HAL_DATASPACE_BT709 = 0x104,

    HAL_DATASPACE_STANDARD_MASK = 63 << 16,
    HAL_DATASPACE_STANDARD_BT709 = 1 << 16,
    HAL_DATASPACE_STANDARD_BT601_625 = 2 << 16,
    HAL_DATASPACE_STANDARD_BT2020 = 6 << 16,
    HAL_DATASPACE_RANGE_MASK = 7 << 27,
    HAL_DATASPACE_RANGE_FULL = 1 << 27,
    HAL_DATASPACE_RANGE_LIMITED = 2 << 27,
};

enum : int {
    GRALLOC_USAGE_SW_READ_OFTEN = 0x3,
    GRALLOC_USAGE_SW_READ_MASK = 0xf,
    GRALLOC_USAGE_SW_WRITE_OFTEN = 0x30,
    GRALLOC_USAGE_SW_WRITE_MASK = 0xf0,
    GRALLOC_USAGE_HW_TEXTURE = 0x100,
    GRALLOC_USAGE_HW_RENDER = 0x200,
    GRALLOC_USAGE_HW_2D = 0x400,
    GRALLOC_USAGE_HW_COMPOSER = 0x800,
    GRALLOC_USAGE_HW_FB = 0x1000,
    GRALLOC_USAGE_PROTECTED = 0x4000,
    GRALLOC_USAGE_HW_VIDEO_ENCODER = 0x10000,
    GRALLOC_USAGE_HW_CAMERA_MASK = 0x60000,
};

struct android_ycbcr {
    void* y;
    void* cb;
    void* cr;
    std::size_t ystride;
    std::size_t cstride;
    std::size_t chroma_step;
    std::uint32_t reserved[8];
};
static_assert(sizeof(android_ycbcr) == goldpipe::android::by_width(56, 80));

/// A call that takes a fence owns it from then on, even if it fails.
struct gralloc_module_t {
    using Self = const gralloc_module_t*;

    hw_module_t common;
    int (*registerBuffer)(Self, buffer_handle_t);
    int (*unregisterBuffer)(Self, buffer_handle_t);
    int (*lock)(Self, buffer_handle_t, int usage, int x, int y, int w, int h, void** pixels);
    int (*unlock)(Self, buffer_handle_t);
    int (*perform)(Self, int operation, ...);
    int (*lock_ycbcr)(Self, buffer_handle_t, int usage, int x, int y, int w, int h, android_ycbcr*);
    int (*lockAsync)(Self, buffer_handle_t, int usage, int x, int y, int w, int h, void** pixels,
                     int fence);
    int (*unlockAsync)(Self, buffer_handle_t, int* fence);
    int (*lockAsync_ycbcr)(Self, buffer_handle_t, int usage, int x, int y, int w, int h,
                           android_ycbcr*, int fence);
    std::int32_t (*getTransportSize)(Self, buffer_handle_t, std::uint32_t* fds,
                                     std::uint32_t* ints);
    std::int32_t (*validateBufferSize)(Self, buffer_handle_t, std::uint32_t w, std::uint32_t h,
                                       std::int32_t format, int usage, std::uint32_t stride);
    void* reserved_proc[1];
};
static_assert(sizeof(gralloc_module_t) == goldpipe::android::by_width(176, 344));
static_assert(offsetof(gralloc_module_t, lockAsync) == goldpipe::android::by_width(152, 296));

struct alloc_device_t {
    hw_device_t common;
    int (*alloc)(alloc_device_t*, int w, int h, int format, int usage, buffer_handle_t*,
                 int* stride);
    int (*free)(alloc_device_t*, buffer_handle_t);
    void (*dump)(alloc_device_t*, char* text, int room);
    void* reserved_proc[7];
};
static_assert(sizeof(alloc_device_t) == goldpipe::android::by_width(104, 200));

struct framebuffer_device_t {
    hw_device_t common;
    std::uint32_t flags;
    std::uint32_t width;
    std::uint32_t height;
    int stride;
    int format;
    float xdpi;
    float ydpi;
    float fps;
    int minSwapInterval;
    int maxSwapInterval;
    int numFramebuffers;
    int reserved[7];
    int (*setSwapInterval)(framebuffer_device_t*, int interval);
    int (*setUpdateRect)(framebuffer_device_t*, int x, int y, int w, int h);
    int (*post)(framebuffer_device_t*, buffer_handle_t);
    int (*compositionComplete)(framebuffer_device_t*);
    void (*dump)(framebuffer_device_t*, char* text, int room);
    int (*enableScreen)(framebuffer_device_t*, int enable);
    void* reserved_proc[6];
};
static_assert(sizeof(framebuffer_device_t) == goldpipe::android::by_width(184, 288));
static_assert(offsetof(framebuffer_device_t, post) == goldpipe::android::by_width(144, 208));
