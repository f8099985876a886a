// The NDK's way to gralloc, binary-compatible with its hardware_buffer.h. Link libgoldpipe_window.
// Calls return 0 or a negated errno.
#pragma once

#include "goldpipe/android/window.h"

/// Its other formats are those of gralloc.h, under the same numbers.
enum : std::uint32_t {
    AHARDWAREBUFFER_FORMAT_R8G8B8A8_UNORM = 1,
    AHARDWAREBUFFER_FORMAT_R8G8B8X8_UNORM = 2,
    AHARDWAREBUFFER_FORMAT_R8G8B8_UNORM = 3,
    AHARDWAREBUFFER_FORMAT_R5G6B5_UNORM = 4,
    AHARDWAREBUFFER_FORMAT_R16G16B16A16_FLOAT = 0x16,
    AHARDWAREBUFFER_FORMAT_BLOB = 0x21,
    AHARDWAREBUFFER_FORMAT_Y8Cb8Cr8_420 = 0x23,
    AHARDWAREBUFFER_FORMAT_R10G10B10A2_UNORM = 0x2b,
};

enum : std::uint64_t {
    AHARDWAREBUFFER_USAGE_CPU_READ_RARELY = 0x2,
    AHARDWAREBUFFER_USAGE_CPU_READ_OFTEN = 0x3,
    AHARDWAREBUFFER_USAGE_CPU_READ_MASK = 0xf,
    AHARDWAREBUFFER_USAGE_CPU_WRITE_RARELY = 0x20,
    AHARDWAREBUFFER_USAGE_CPU_WRITE_OFTEN = 0x30,
    AHARDWAREBUFFER_USAGE_CPU_WRITE_MASK = 0xf0,
    AHARDWAREBUFFER_USAGE_GPU_SAMPLED_IMAGE = 0x100,
    AHARDWAREBUFFER_USAGE_GPU_FRAMEBUFFER = 0x200,
    AHARDWAREBUFFER_USAGE_GPU_COLOR_OUTPUT = 0x200,
    AHARDWAREBUFFER_USAGE_COMPOSER_OVERLAY = 0x800,
    AHARDWAREBUFFER_USAGE_VIDEO_ENCODE = 0x10000,
};

struct AHardwareBuffer;

struct ARect {
    std::int32_t left;
    std::int32_t top;
    std::int32_t right;
    std::int32_t bottom;
};

struct AHardwareBuffer_Desc {
    std::uint32_t width;
    std::uint32_t height;
    std::uint32_t layers;
    std::uint32_t format;
    std::uint64_t usage;
    std::uint32_t stride;  ///< In pixels. An allocation ignores it.
    std::uint32_t rfu0;
    std::uint64_t rfu1;
};
static_assert(sizeof(AHardwareBuffer_Desc) == 40);

struct AHardwareBuffer_Plane {
    void* data;
    std::uint32_t pixelStride;
    std::uint32_t rowStride;
};

struct AHardwareBuffer_Planes {
    std::uint32_t planeCount;
    AHardwareBuffer_Plane planes[4];
};
static_assert(sizeof(AHardwareBuffer_Planes) == goldpipe::android::by_width(52, 72));

#pragma GCC visibility push(default)
extern "C" {

/// The new buffer has one reference.
int AHardwareBuffer_allocate(const AHardwareBuffer_Desc* description, AHardwareBuffer** buffer);
/// 1 if that could succeed, and otherwise 0.
int AHardwareBuffer_isSupported(const AHardwareBuffer_Desc* description);
void AHardwareBuffer_acquire(AHardwareBuffer* buffer);
void AHardwareBuffer_release(AHardwareBuffer* buffer);
void AHardwareBuffer_describe(const AHardwareBuffer* buffer, AHardwareBuffer_Desc* description);
/// The same in every process.
int AHardwareBuffer_getId(const AHardwareBuffer* buffer, std::uint64_t* id);
const native_handle_t* AHardwareBuffer_getNativeHandle(const AHardwareBuffer* buffer);

// These three wait for `fence`, and close it. A null `area` is the whole buffer.
int AHardwareBuffer_lock(AHardwareBuffer* buffer, std::uint64_t usage, std::int32_t fence,
                         const ARect* area, void** pixels);
int AHardwareBuffer_lockAndGetInfo(AHardwareBuffer* buffer, std::uint64_t usage, std::int32_t fence,
                                   const ARect* area, void** pixels, std::int32_t* pixel_size,
                                   std::int32_t* row_size);
int AHardwareBuffer_lockPlanes(AHardwareBuffer* buffer, std::uint64_t usage, std::int32_t fence,
                               const ARect* area, AHardwareBuffer_Planes* planes);
/// With a null `fence` it waits until the host has what was written.
int AHardwareBuffer_unlock(AHardwareBuffer* buffer, std::int32_t* fence);

int AHardwareBuffer_sendHandleToUnixSocket(const AHardwareBuffer* buffer, int socket);
int AHardwareBuffer_recvHandleFromUnixSocket(int socket, AHardwareBuffer** buffer);
}
#pragma GCC visibility pop
