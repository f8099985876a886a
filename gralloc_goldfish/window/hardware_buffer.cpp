// The AHardwareBuffer functions. An AHardwareBuffer is an ANativeWindowBuffer by another name.
#include "goldpipe/android/hardware_buffer.h"

#include <cstring>

#include "gralloc_goldfish/gralloc/handle.h"
#include "gralloc_goldfish/hardware/gralloc.h"
#include "gralloc_goldfish/window/graphic_buffer.h"
#include "transport/pipe/errors.h"
#include "transport/pipe/socket.h"
#include "transport/wire/digest.h"

using namespace goldpipe;
using namespace goldpipe::android;

namespace {

constexpr std::uint64_t kCpuUsage =
    AHARDWAREBUFFER_USAGE_CPU_READ_MASK | AHARDWAREBUFFER_USAGE_CPU_WRITE_MASK;
constexpr std::uint64_t kKnownUsage =
    kCpuUsage | AHARDWAREBUFFER_USAGE_GPU_SAMPLED_IMAGE | AHARDWAREBUFFER_USAGE_GPU_FRAMEBUFFER |
    AHARDWAREBUFFER_USAGE_COMPOSER_OVERLAY | AHARDWAREBUFFER_USAGE_VIDEO_ENCODE;

ANativeWindowBuffer& native(const AHardwareBuffer* buffer) {
    require(buffer != nullptr);
    return *reinterpret_cast<ANativeWindowBuffer*>(const_cast<AHardwareBuffer*>(buffer));
}

AHardwareBuffer* hand_out(const GraphicBuffer& buffer) {
    buffer->common.incRef(&buffer->common);
    return reinterpret_cast<AHardwareBuffer*>(buffer.get());
}

wire::BufferShape shape_of(const AHardwareBuffer_Desc* wish) {
    require(wish != nullptr && wish->layers == 1 && wish->rfu0 == 0 && wish->rfu1 == 0 &&
            (wish->usage & ~kKnownUsage) == 0 && std::max(wish->width, wish->height) <= INT32_MAX);
    return {{static_cast<std::int32_t>(wish->width), static_cast<std::int32_t>(wish->height)},
            static_cast<PixelFormat>(wish->format),
            static_cast<std::uint32_t>(wish->usage)};
}

BufferLayout layout_of(const ANativeWindowBuffer& buffer) {
    return BufferLayout::of(PixelFormat{buffer.format}, extent_of(buffer)).value();
}

AHardwareBuffer_Planes lock_planes(const ANativeWindowBuffer& buffer, std::uint64_t usage,
                                   Descriptor fence, const ARect* wanted) {
    require((usage & ~kCpuUsage) == 0);
    const Rect area = wanted != nullptr
                          ? Rect{wanted->left, wanted->top, wanted->right, wanted->bottom}
                          : Rect::of(extent_of(buffer));
    require(!area.is_empty() && Rect::of(extent_of(buffer)).contains(area));
    const auto lock = [&](auto function, auto* result) {
        check(function(&gralloc(), buffer.handle, static_cast<int>(usage), area.left, area.top,
                       area.width(), area.height(), result, fence.release()));
    };
    const auto plane = [](void* start, std::size_t step, std::size_t row_size) {
        return AHardwareBuffer_Plane{start, static_cast<std::uint32_t>(step),
                                     static_cast<std::uint32_t>(row_size)};
    };
    if (const BufferLayout layout = layout_of(buffer); !layout.is_yuv()) {
        void* start = nullptr;
        lock(gralloc().lockAsync, &start);
        return {1, {plane(start, layout.planes()[0].sample_size, layout.planes()[0].row_size)}};
    }
    android_ycbcr yuv{};
    lock(gralloc().lockAsync_ycbcr, &yuv);
    return {3,
            {plane(yuv.y, 1, yuv.ystride), plane(yuv.cb, yuv.chroma_step, yuv.cstride),
             plane(yuv.cr, yuv.chroma_step, yuv.cstride)}};
}

/// A failure of the program's socket is not the loss of the renderer.
void on_socket(int socket, const auto& work) {
    const Descriptor own = Descriptor::copy_of(socket);
    require(own.get() >= 0, EBADF);
    require(is_unix_socket(own), ENOTSOCK);
    try {
        work(own);
    } catch (const PipeClosed&) {
        throw Errno{EPIPE};
    }
}

}  // namespace

int AHardwareBuffer_allocate(const AHardwareBuffer_Desc* description, AHardwareBuffer** buffer) {
    return status_of([&] {
        require(buffer != nullptr);
        *buffer = hand_out(allocate_buffer(shape_of(description)));
    });
}

int AHardwareBuffer_isSupported(const AHardwareBuffer_Desc* description) {
    return status_of([&] {
               wire::BufferShape shape = shape_of(description);
               require(BufferLayout::of(shape.format, shape.extent).has_value());
               // gralloc has the rules of usage, and the host may lack the format.
               shape.extent = {std::min(shape.extent.width, 2), std::min(shape.extent.height, 2)};
               allocate_buffer(shape);
           }) == 0;
}

void AHardwareBuffer_acquire(AHardwareBuffer* buffer) {
    status_of([&] { native(buffer).common.incRef(&native(buffer).common); });
}

void AHardwareBuffer_release(AHardwareBuffer* buffer) {
    status_of([&] { native(buffer).common.decRef(&native(buffer).common); });
}

void AHardwareBuffer_describe(const AHardwareBuffer* buffer, AHardwareBuffer_Desc* description) {
    status_of([&] {
        const ANativeWindowBuffer& own = native(buffer);
        require(description != nullptr);
        *description = {.layers = 1, .usage = own.usage};
        description->width = own.width;
        description->height = own.height;
        description->format = own.format;
        description->stride = own.stride;
    });
}

int AHardwareBuffer_getId(const AHardwareBuffer* buffer, std::uint64_t* id) {
    return status_of([&] {
        require(id != nullptr);
        // Not the key itself, which would let whoever sees the number use the buffer.
        *id = digest_of(describe(native(buffer).handle).key).front();
    });
}

const native_handle_t* AHardwareBuffer_getNativeHandle(const AHardwareBuffer* buffer) {
    return buffer != nullptr ? reinterpret_cast<const ANativeWindowBuffer*>(buffer)->handle
                             : nullptr;
}

int AHardwareBuffer_lockPlanes(AHardwareBuffer* buffer, std::uint64_t usage, std::int32_t fence,
                               const ARect* area, AHardwareBuffer_Planes* planes) {
    Descriptor owned(fence);
    return status_of([&] {
        require(planes != nullptr);
        *planes = lock_planes(native(buffer), usage, std::move(owned), area);
    });
}

int AHardwareBuffer_lockAndGetInfo(AHardwareBuffer* buffer, std::uint64_t usage, std::int32_t fence,
                                   const ARect* area, void** pixels, std::int32_t* pixel_size,
                                   std::int32_t* row_size) {
    Descriptor owned(fence);
    return status_of([&] {
        require(pixels != nullptr && pixel_size != nullptr && row_size != nullptr);
        const AHardwareBuffer_Plane first =
            lock_planes(native(buffer), usage, std::move(owned), area).planes[0];
        *pixels = first.data;
        *pixel_size = static_cast<std::int32_t>(first.pixelStride);
        *row_size = static_cast<std::int32_t>(first.rowStride);
    });
}

int AHardwareBuffer_lock(AHardwareBuffer* buffer, std::uint64_t usage, std::int32_t fence,
                         const ARect* area, void** pixels) {
    std::int32_t unwanted = 0;
    return AHardwareBuffer_lockAndGetInfo(buffer, usage, fence, area, pixels, &unwanted, &unwanted);
}

int AHardwareBuffer_unlock(AHardwareBuffer* buffer, std::int32_t* fence) {
    return status_of([&] {
        const buffer_handle_t handle = native(buffer).handle;
        check(fence != nullptr ? gralloc().unlockAsync(&gralloc(), handle, fence)
                               : gralloc().unlock(&gralloc(), handle));
    });
}

int AHardwareBuffer_sendHandleToUnixSocket(const AHardwareBuffer* buffer, int socket) {
    return status_of([&] {
        const std::span<const int> parts = parts_of(native(buffer).handle);
        const Descriptor anchor = Descriptor::copy_of(parts.front());
        require(anchor.get() >= 0, EMFILE);
        on_socket(socket, [&](const Descriptor& own) {
            send_all(own, std::as_bytes(parts.subspan(1)), anchor);
        });
    });
}

int AHardwareBuffer_recvHandleFromUnixSocket(int socket, AHardwareBuffer** buffer) {
    return status_of([&] {
        require(buffer != nullptr);
        std::array<int, Handle::kInts> integers{};
        Descriptor anchor;
        on_socket(socket, [&](const Descriptor& own) {
            receive_all(own, writable_bytes_of(integers), &anchor);
        });
        *buffer = hand_out(import_buffer(std::move(anchor), integers));
    });
}
