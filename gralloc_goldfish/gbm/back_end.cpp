// virtio_gpu_gbm.so: the entry points of a back end for Mesa's libgbm.

#include <cstdlib>
#include <string_view>

#include "gralloc_goldfish/gbm/swap_chain.h"
#include "gralloc_goldfish/hardware/status.h"
#include "transport/pipe/virtio_gpu_pipe.h"

namespace goldpipe::gbm {
namespace {

using android::DmaBuffer;
using android::DrmFormat;
using android::require;

/// The one shape of every entry point: a failure sets errno.
template <typename Work, typename Result = std::invoke_result_t<Work>>
Result attempt(Work work, std::type_identity_t<Result> result = {}) {
    if (const int status = android::status_of([&] { result = work(); })) errno = -status;
    return result;
}

Extent extent_of(std::uint32_t width, std::uint32_t height) {
    require(std::max(width, height) <= kLargestBufferSide);
    return {static_cast<std::int32_t>(width), static_cast<std::int32_t>(height)};
}

/// Null if there can be no such buffer.
const DrmFormat* format_for(std::uint32_t code, std::uint32_t usage) {
    if (code == GBM_BO_FORMAT_XRGB8888) code = DRM_FORMAT_XRGB8888;
    if (code == GBM_BO_FORMAT_ARGB8888) code = DRM_FORMAT_ARGB8888;
    return (usage & GBM_BO_USE_PROTECTED) == 0 ? android::find_drm_format(code) : nullptr;
}

const DrmFormat& require_format(std::uint32_t code, std::uint32_t usage) {
    const DrmFormat* const format = format_for(code, usage);
    require(format != nullptr);
    return *format;
}

std::uint64_t choose_modifier(std::span<const std::uint64_t> offered, std::uint32_t usage) {
    if (offered.empty())
        return (usage & GBM_BO_USE_LINEAR) != 0 ? DRM_FORMAT_MOD_LINEAR : DRM_FORMAT_MOD_INVALID;
    const auto* const found = std::ranges::find_first_of(android::kModifiers, offered);
    if (found != android::kModifiers.end()) return *found;
    require(std::ranges::count(offered, DRM_FORMAT_MOD_INVALID) != 0);
    return DRM_FORMAT_MOD_INVALID;
}

gbm_bo* create_buffer(gbm_device* device, std::uint32_t width, std::uint32_t height,
                      std::uint32_t format, std::uint32_t usage, const std::uint64_t* modifiers,
                      unsigned count) {
    return attempt([&] {
        const std::uint64_t modifier = choose_modifier({modifiers, count}, usage);
        return &(new BufferObject(
                     *static_cast<Device*>(device),
                     DmaBuffer::allocate(extent_of(width, height), require_format(format, usage)),
                     modifier))
                    ->abi;
    });
}

DmaBuffer::Description describe(std::uint32_t type, const void* source) {
    if (type == GBM_BO_IMPORT_FD) {
        const auto& data = *static_cast<const gbm_import_fd_data*>(source);
        return {data.fd, extent_of(data.width, data.height), require_format(data.format, 0).code, 0,
                data.stride};
    }
    require(type == GBM_BO_IMPORT_FD_MODIFIER, ENOSYS);
    const auto& data = *static_cast<const gbm_import_fd_modifier_data*>(source);
    require(data.num_fds == 1);
    return {data.fds[0],
            extent_of(data.width, data.height),
            require_format(data.format, 0).code,
            data.offsets[0],
            data.strides[0],
            data.modifier};
}

gbm_bo* import_buffer(gbm_device* device, std::uint32_t type, void* source, std::uint32_t) {
    return attempt([&] {
        require(source != nullptr);
        const DmaBuffer::Description description = describe(type, source);
        auto* const made = new BufferObject(*static_cast<Device*>(device),
                                            DmaBuffer::import(description), description.modifier);
        made->abi.format = description.format;
        return &made->abi;
    });
}

void* map(gbm_bo* buffer, std::uint32_t x, std::uint32_t y, std::uint32_t width,
          std::uint32_t height, std::uint32_t flags, std::uint32_t* stride, void** mapping) {
    return attempt([&] {
        auto* const view = new BufferObject::View(BufferObject::of(buffer).map(
            Rect::at(x, y, width, height), (flags & GBM_BO_TRANSFER_WRITE) != 0));
        *stride = view->rows.size() / view->area.height();
        *mapping = view;
        return view->rows.data();
    });
}

void unmap(gbm_bo* buffer, void* mapping) {
    const std::unique_ptr<BufferObject::View> view(static_cast<BufferObject::View*>(mapping));
    if (view) android::status_of([&] { BufferObject::of(buffer).unmap(*view); });
}

int write(gbm_bo* buffer, const void* bytes, std::size_t size) {
    return attempt(
        [&] {
            BufferObject::of(buffer).write({static_cast<const std::byte*>(bytes), size});
            return 0;
        },
        -1);
}

/// Every format has one plane.
template <typename Value>
Value of_plane(int plane, Value value, std::type_identity_t<Value> failure) {
    if (plane != 0) errno = EINVAL;
    return plane == 0 ? value : failure;
}

int export_plane(gbm_bo* buffer, int plane) {
    const int file = of_plane(plane, BufferObject::of(buffer).buffer.file(), -1);
    return file >= 0 ? Descriptor::copy_of(file).release() : -1;
}

gbm_surface* create_surface(gbm_device* device, std::uint32_t width, std::uint32_t height,
                            std::uint32_t code, std::uint32_t usage, const std::uint64_t* modifiers,
                            unsigned count) {
    return attempt([&] {
        const DrmFormat* format = &require_format(code, usage);
        // The kernel's primary plane takes no format with alpha, which a display would ignore.
        if ((usage & GBM_BO_USE_SCANOUT) != 0 && format->code == DRM_FORMAT_ARGB8888)
            format = android::find_drm_format(format->opaque_code);
        const Extent extent = extent_of(width, height);
        require(BufferLayout::of(format->pixels, extent).has_value());
        return &(new SwapChain(*static_cast<Device*>(device), extent, *format,
                               choose_modifier({modifiers, count}, usage)))
                    ->abi;
    });
}

constexpr gbm_device kDevice{
    .name = kName,
    .destroy = [](gbm_device* device) { delete static_cast<Device*>(device); },
    .supports = [](gbm_device*, std::uint32_t format, std::uint32_t usage) -> int {
        return format_for(format, usage) != nullptr;
    },
    .count_modifiers_planes =
        [](gbm_device*, std::uint32_t format, std::uint64_t modifier) {
            return format_for(format, 0) != nullptr && android::is_usable_modifier(modifier) ? 1
                                                                                             : -1;
        },
    .create_buffer = create_buffer,
    .import_buffer = import_buffer,
    .map = map,
    .unmap = unmap,
    .write = write,
    .export_file = [](gbm_bo* buffer) { return export_plane(buffer, 0); },
    .count_planes = [](gbm_bo*) { return 1; },
    .handle_of_plane = [](gbm_bo* buffer,
                          int plane) { return of_plane(plane, buffer->handle, {.s32 = -1}); },
    .export_plane = export_plane,
    .stride_of_plane = [](gbm_bo* buffer, int plane) { return of_plane(plane, buffer->stride, 0); },
    .offset_of_plane = [](gbm_bo*, int) { return 0U; },
    .modifier_of = [](gbm_bo* buffer) { return BufferObject::of(buffer).modifier; },
    .destroy_buffer = [](gbm_bo* buffer) { delete &BufferObject::of(buffer); },
    .create_surface = create_surface,
    .lock_front_buffer =
        [](gbm_surface* surface) {
            return attempt([&] { return SwapChain::of(surface).lock_front(); });
        },
    .release_buffer =
        [](gbm_surface* surface, gbm_bo* buffer) {
            android::status_of([&] { SwapChain::of(surface).release(buffer); });
        },
    .has_free_buffers = [](gbm_surface* surface) -> int {
        return SwapChain::of(surface).has_free_buffers();
    },
    .destroy_surface = [](gbm_surface* surface) { delete &SwapChain::of(surface); },
};

/// Mesa's EGL works only with Mesa's own back end.
bool has_chosen_another_egl() {
    const char* const vendors = std::getenv("__EGL_VENDOR_LIBRARY_FILENAMES");
    return vendors == nullptr ||
           std::string_view(vendors).find("goldpipe_egl") == std::string_view::npos;
}

/// If it gives none, libgbm goes on to its own back end.
gbm_device* create_device(int fd, std::uint32_t version) {
    return attempt([&]() -> gbm_device* {
        require(!has_chosen_another_egl() && virtio::has_pipe(fd) && android::gpu_device(), ENODEV);
        auto* const device = new Device(kDevice);
        device->version = version;
        device->fd = fd;
        return device;
    });
}

}  // namespace

extern "C" [[gnu::visibility("default")]] const BackEnd* gbmint_get_backend(const void* /*core*/) {
    static constexpr BackEnd kBackEnd{0, kName, create_device};
    return &kBackEnd;
}

}  // namespace goldpipe::gbm
