#include "guest_encoder/x11/x11_drawable.h"

#include <fcntl.h>

#include "transport/pipe/socket.h"

namespace goldpipe::guest::x11 {
namespace {

/// Passing a descriptor over anything but a Unix socket would break the connection.
bool offers_shared_memory(xcb_connection_t* connection) {
    if (xcb().shm_attach_fd_checked == nullptr) return false;
    const Descriptor socket(::fcntl(xcb().get_file_descriptor(connection), F_DUPFD_CLOEXEC, 0));
    const xcb_query_extension_reply_t* const extension =
        xcb().get_extension_data(connection, xcb().shm_id);
    return extension != nullptr && extension->present != 0 && is_unix_socket(socket);
}

}  // namespace

X11Drawable::X11Drawable(Connection programs, Connection presenters, xcb_drawable_t drawable,
                         const ImageFormat& format)
    : programs_(std::move(programs)),
      presenters_(std::move(presenters)),
      drawable_(drawable),
      format_(format),
      gc_(xcb().generate_id(presenters_.get())),
      may_share_memory_(offers_shared_memory(presenters_.get())) {
    xcb_connection_t* const connection = presenters_.get();
    egl::require(
        succeeded(connection, xcb().create_gc_checked(connection, gc_, drawable, 0, nullptr)),
        EGL_BAD_ALLOC);
}

X11Drawable::~X11Drawable() {
    detach();
    succeeded(presenters_.get(), xcb().free_gc_checked(presenters_.get(), gc_));
}

std::optional<wire::Extent> X11Drawable::extent() {
    const auto geometry = geometry_of(programs_.get(), drawable_);
    if (!geometry) return std::nullopt;
    return wire::Extent{geometry->width, geometry->height};
}

std::vector<std::uint32_t> X11Drawable::fetch(wire::Extent extent) {
    const auto image = reply_to(presenters_.get(),
                                xcb().get_image(presenters_.get(), XCB_IMAGE_FORMAT_Z_PIXMAP,
                                                drawable_, 0, 0, extent.width, extent.height, ~0U),
                                xcb().get_image_reply);
    const std::size_t width = extent.width;
    const std::size_t height = extent.height;
    if (!image || std::size_t{4} * image->length < format_.stride(width) * height) return {};

    std::vector<std::uint32_t> pixels(width * height);
    for (std::size_t y = 0; y < height; ++y) {
        format_.decode(xcb().get_image_data(image.get()) + y * format_.stride(width),
                       std::span(pixels).subspan((height - 1 - y) * width, width));
    }
    return pixels;
}

void X11Drawable::detach() {
    if (segment_ == XCB_NONE) return;
    succeeded(presenters_.get(),
              xcb().shm_detach_checked(presenters_.get(), std::exchange(segment_, XCB_NONE)));
}

void X11Drawable::reserve(std::size_t size) {
    if (image_ && image_->bytes().size() == size) return;
    detach();
    image_.emplace(size);
    if (!may_share_memory_) return;

    const Descriptor memory = create_shared_memory("goldpipe-window", size);
    image_->share(0, size, memory, 0);
    const int copy = ::fcntl(memory.get(), F_DUPFD_CLOEXEC, 0);  // xcb closes what it sends.
    if (copy < 0) return;
    xcb_connection_t* const connection = presenters_.get();
    const xcb_shm_seg_t segment = xcb().generate_id(connection);
    may_share_memory_ =
        succeeded(connection, xcb().shm_attach_fd_checked(connection, segment, copy, 1));
    if (may_share_memory_) segment_ = segment;
}

void X11Drawable::show(wire::Extent extent, const ReadRow& read_row) {
    const std::size_t width = extent.width;
    const std::size_t stride = format_.stride(width);
    reserve(stride * extent.height);

    std::vector<std::uint32_t> unconverted(format_.is_bgra() ? 0 : width);
    for (std::size_t y = extent.height; y-- > 0;) {
        std::byte* const row = image_->bytes().data() + y * stride;
        if (unconverted.empty()) {
            read_row({reinterpret_cast<std::uint32_t*>(row), width});
        } else {
            read_row(unconverted);
            format_.encode(unconverted, row);
        }
    }

    // A failure means that the window has gone, which the program learns when it next swaps.
    if (segment_ == XCB_NONE) return put_in_requests(extent, stride);
    succeeded(presenters_.get(), xcb().shm_put_image_checked(
                                     presenters_.get(), drawable_, gc_, extent.width, extent.height,
                                     0, 0, extent.width, extent.height, 0, 0, format_.depth(),
                                     XCB_IMAGE_FORMAT_Z_PIXMAP, 0, segment_, 0));
}

void X11Drawable::put_in_requests(wire::Extent extent, std::size_t stride) {
    xcb_connection_t* const connection = presenters_.get();
    constexpr std::size_t kRequestHeader = 32;
    const std::size_t room = std::size_t{4} * xcb().get_maximum_request_length(connection);
    if (room <= kRequestHeader + stride) return;  // The connection is broken.
    const auto band = static_cast<int>((room - kRequestHeader) / stride);

    for (int top = 0; top < extent.height; top += band) {
        const int rows = std::min(band, extent.height - top);
        const auto* const data =
            reinterpret_cast<const std::uint8_t*>(image_->bytes().data()) + top * stride;
        succeeded(connection, xcb().put_image_checked(connection, XCB_IMAGE_FORMAT_Z_PIXMAP,
                                                      drawable_, gc_, extent.width, rows, 0, top, 0,
                                                      format_.depth(), rows * stride, data));
    }
}

}  // namespace goldpipe::guest::x11
