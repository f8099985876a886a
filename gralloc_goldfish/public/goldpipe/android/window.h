// Android's windows and their buffers, binary-compatible with its nativebase.h and window.h.
#pragma once

#include "goldpipe/android/gralloc.h"

inline constexpr int ANDROID_NATIVE_BUFFER_MAGIC = goldpipe::android::tag("_bfr");
inline constexpr int ANDROID_NATIVE_WINDOW_MAGIC = goldpipe::android::tag("_wnd");

struct android_native_base_t {
    int magic;
    int version;  ///< The size of the structure that this starts.
    void* reserved[4];
    void (*incRef)(android_native_base_t*);
    void (*decRef)(android_native_base_t*);
};
static_assert(sizeof(android_native_base_t) == goldpipe::android::by_width(32, 56));

struct android_native_rect_t {
    std::int32_t left;
    std::int32_t top;
    std::int32_t right;
    std::int32_t bottom;
};

struct ANativeWindowBuffer {
    android_native_base_t common;
    int width;
    int height;
    int stride;
    int format;
    int usage_deprecated;
    std::uintptr_t layerCount;
    void* reserved[1];
    buffer_handle_t handle;
    std::uint64_t usage;
    void* reserved_proc[8 - sizeof(std::uint64_t) / sizeof(void*)];
};
static_assert(sizeof(ANativeWindowBuffer) == goldpipe::android::by_width(96, 168));
static_assert(offsetof(ANativeWindowBuffer, handle) == goldpipe::android::by_width(60, 96));

/// What NATIVE_WINDOW_LOCK fills in.
struct ANativeWindow_Buffer {
    std::int32_t width;
    std::int32_t height;
    std::int32_t stride;
    std::int32_t format;
    void* bits;
    std::uint32_t reserved[6];
};
static_assert(sizeof(ANativeWindow_Buffer) == goldpipe::android::by_width(44, 48));

/// For `query`.
enum : int {
    NATIVE_WINDOW_WIDTH = 0,
    NATIVE_WINDOW_HEIGHT = 1,
    NATIVE_WINDOW_FORMAT = 2,
    NATIVE_WINDOW_MIN_UNDEQUEUED_BUFFERS = 3,
    NATIVE_WINDOW_QUEUES_TO_WINDOW_COMPOSER = 4,
    NATIVE_WINDOW_CONCRETE_TYPE = 5,
    NATIVE_WINDOW_DEFAULT_WIDTH = 6,
    NATIVE_WINDOW_DEFAULT_HEIGHT = 7,
    NATIVE_WINDOW_TRANSFORM_HINT = 8,
    NATIVE_WINDOW_CONSUMER_RUNNING_BEHIND = 9,
    NATIVE_WINDOW_CONSUMER_USAGE_BITS = 10,
    NATIVE_WINDOW_DEFAULT_DATASPACE = 12,
    NATIVE_WINDOW_BUFFER_AGE = 13,
    NATIVE_WINDOW_LAYER_COUNT = 16,
    NATIVE_WINDOW_IS_VALID = 17,
    NATIVE_WINDOW_CONSUMER_IS_PROTECTED = 19,
    NATIVE_WINDOW_DATASPACE = 20,
    NATIVE_WINDOW_MAX_BUFFER_COUNT = 21,
};

/// For `perform`, each with its arguments.
enum : int {
    NATIVE_WINDOW_SET_USAGE = 0,                     ///< uint32_t
    NATIVE_WINDOW_SET_CROP = 3,                      ///< const android_native_rect_t*, or null
    NATIVE_WINDOW_SET_BUFFER_COUNT = 4,              ///< size_t
    NATIVE_WINDOW_SET_BUFFERS_GEOMETRY = 5,          ///< int width, height, format
    NATIVE_WINDOW_SET_BUFFERS_TRANSFORM = 6,         ///< int
    NATIVE_WINDOW_SET_BUFFERS_TIMESTAMP = 7,         ///< int64_t nanoseconds of CLOCK_MONOTONIC
    NATIVE_WINDOW_SET_BUFFERS_DIMENSIONS = 8,        ///< int width, height
    NATIVE_WINDOW_SET_BUFFERS_FORMAT = 9,            ///< int
    NATIVE_WINDOW_SET_SCALING_MODE = 10,             ///< int
    NATIVE_WINDOW_LOCK = 11,                         ///< ANativeWindow_Buffer*, dirty rect* or null
    NATIVE_WINDOW_UNLOCK_AND_POST = 12,              ///< None
    NATIVE_WINDOW_API_CONNECT = 13,                  ///< int
    NATIVE_WINDOW_API_DISCONNECT = 14,               ///< int
    NATIVE_WINDOW_SET_BUFFERS_USER_DIMENSIONS = 15,  ///< int width, height
    NATIVE_WINDOW_SET_BUFFERS_DATASPACE = 19,        ///< int
    NATIVE_WINDOW_SET_SURFACE_DAMAGE = 20,           ///< rects with y upwards, size_t count
    NATIVE_WINDOW_SET_USAGE64 = 30,                  ///< uint64_t
    NATIVE_WINDOW_GET_CONSUMER_USAGE64 = 31,         ///< uint64_t*
    NATIVE_WINDOW_SET_DEQUEUE_TIMEOUT = 37,          ///< int64_t nanoseconds, or -1
};

enum : int {
    NATIVE_WINDOW_API_EGL = 1,
    NATIVE_WINDOW_API_CPU = 2,
    NATIVE_WINDOW_API_MEDIA = 3,
    NATIVE_WINDOW_API_CAMERA = 4,
};

enum : int {
    NATIVE_WINDOW_SCALING_MODE_FREEZE = 0,
    NATIVE_WINDOW_SCALING_MODE_SCALE_TO_WINDOW = 1,
    NATIVE_WINDOW_SCALING_MODE_SCALE_CROP = 2,
    NATIVE_WINDOW_SCALING_MODE_NO_SCALE_CROP = 3,
};

inline constexpr int NATIVE_WINDOW_SURFACE = 1;
inline constexpr std::int64_t NATIVE_WINDOW_TIMESTAMP_AUTO = INT64_MIN;

struct ANativeWindow {
    android_native_base_t common;
    std::uint32_t flags;
    int minSwapInterval;
    int maxSwapInterval;
    float xdpi;
    float ydpi;
    std::intptr_t oem[4];
    int (*setSwapInterval)(ANativeWindow*, int interval);
    int (*dequeueBuffer_DEPRECATED)(ANativeWindow*, ANativeWindowBuffer**);
    int (*lockBuffer_DEPRECATED)(ANativeWindow*, ANativeWindowBuffer*);
    int (*queueBuffer_DEPRECATED)(ANativeWindow*, ANativeWindowBuffer*);
    int (*query)(const ANativeWindow*, int what, int* value);
    int (*perform)(ANativeWindow*, int operation, ...);
    int (*cancelBuffer_DEPRECATED)(ANativeWindow*, ANativeWindowBuffer*);
    int (*dequeueBuffer)(ANativeWindow*, ANativeWindowBuffer**, int* fence);
    int (*queueBuffer)(ANativeWindow*, ANativeWindowBuffer*, int fence);
    int (*cancelBuffer)(ANativeWindow*, ANativeWindowBuffer*, int fence);
};
static_assert(sizeof(ANativeWindow) == goldpipe::android::by_width(108, 192));
static_assert(offsetof(ANativeWindow, perform) == goldpipe::android::by_width(88, 152));
