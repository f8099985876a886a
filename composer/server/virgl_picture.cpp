#include "composer/server/virgl_picture.h"

#include <libdrm/virtgpu_drm.h>

#include <stdexcept>

#include "transport/pipe/virtio_gpu_pipe.h"

namespace goldpipe::compositor {
namespace {

using virtio::ask;

/// A node has only one for each buffer, however often that is imported. So none is kept for long.
class Handle {
public:
    Handle(const Descriptor& node, int buffer) : node_(node), import_{.fd = buffer} {
        if (!ask(node, DRM_IOCTL_PRIME_FD_TO_HANDLE, import_))
            throw_errno("that is no buffer of the GPU's");
    }
    Handle(const Handle&) = delete;
    Handle& operator=(const Handle&) = delete;
    ~Handle() {
        drm_gem_close request{.handle = get()};
        ask(node_, DRM_IOCTL_GEM_CLOSE, request);
    }

    [[nodiscard]] std::uint32_t get() const { return import_.handle; }

private:
    const Descriptor& node_;
    drm_prime_handle import_;
};

}  // namespace

VirglPicture::VirglPicture(std::shared_ptr<const Descriptor> node, Descriptor buffer, Extent size)
    : drawing(std::move(buffer)),
      extent(size),
      node_(std::move(node)),
      pages_(std::size_t{kPixelSize} * extent.width * extent.height) {
    const Handle handle(*node_, drawing.fd());
    drm_virtgpu_map place{.handle = handle.get()};
    if (!ask(*node_, DRM_IOCTL_VIRTGPU_MAP, place)) throw_errno("the buffer cannot be mapped");
    // The kernel refuses a mapping that is longer than the buffer.
    pages_.share(0, pages_.bytes().size(), *node_, place.offset);
}

const std::byte* VirglPicture::fetch() const {
    const Handle handle(*node_, drawing.fd());
    drm_virtgpu_3d_transfer_from_host transfer{
        .bo_handle = handle.get(),
        .box = {.w = static_cast<std::uint32_t>(extent.width),
                .h = static_cast<std::uint32_t>(extent.height),
                .d = 1}};
    drm_virtgpu_3d_wait wait{.handle = handle.get()};
    if (!ask(*node_, DRM_IOCTL_VIRTGPU_TRANSFER_FROM_HOST, transfer) ||
        !ask(*node_, DRM_IOCTL_VIRTGPU_WAIT, wait))
        throw_errno("cannot fetch a picture from virgl");
    return pages_.bytes().data();
}

}  // namespace goldpipe::compositor
