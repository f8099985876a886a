#include "guest_encoder/x11/x11_drawable.h"

namespace goldpipe::guest::x11 {
namespace {

/// For a checked request whose error, if any, is of no use to us and must not reach the program.
void ignore_outcome(xcb_connection_t* connection, xcb_void_cookie_t cookie) {
    xcb().discard_reply(connection, cookie.sequence);
}

bool is_whole(xcb_connection_t* connection, xcb_query_tree_cookie_t cookie) {
    const auto tree = reply_to(connection, cookie, xcb().query_tree_reply);
    if (!tree || tree->parent != tree->root) return false;
    const auto shows = [connection](xcb_window_t child) {
        const auto facts = reply_to(connection, xcb().get_window_attributes(connection, child),
                                    xcb().get_window_attributes_reply);
        return facts && facts->_class == XCB_WINDOW_CLASS_INPUT_OUTPUT &&
               facts->map_state != XCB_MAP_STATE_UNMAPPED;
    };
    return std::ranges::none_of(
        std::span(xcb().query_tree_children(tree.get()), tree->children_len), shows);
}

}  // namespace

X11Drawable::X11Drawable(std::shared_ptr<Server> server, xcb_drawable_t drawable,
                         const ImageFormat& format)
    : server_(std::move(server)),
      drawable_(drawable),
      format_(format),
      gc_(xcb().generate_id(server_->get())),
      largest_request_(std::size_t{4} * xcb().get_maximum_request_length(server_->get())),
      may_share_memory_(server_->offers_shared_memory) {
    xcb_connection_t* const connection = server_->get();
    egl::require(
        succeeded(connection, xcb().create_gc_checked(connection, gc_, drawable, 0, nullptr)),
        EGL_BAD_ALLOC);
}

X11Drawable::~X11Drawable() {
    server_->leave(this);
    xcb_connection_t* const connection = server_->get();
    if (connection == nullptr) return;
    for (const Images* const images : {&free_, &expected_, &shown_}) detach(connection, *images);
    succeeded(connection, xcb().free_gc_checked(connection, gc_));
}

bool X11Drawable::allow_background(std::function<void()> finish_frames) {
    return server_->join(this, [this, finish_frames = std::move(finish_frames)] {
        finish_frames();
        finish();  // A server drops the requests of a client that has left.
    });
}

std::optional<wire::Extent> X11Drawable::extent() {
    xcb_connection_t* const connection = server_->get();
    if (connection == nullptr) return std::nullopt;
    std::unique_lock lock(mutex_);
    Images before = std::exchange(shown_, {});
    lock.unlock();
    const auto asked = xcb().get_geometry(connection, drawable_);
    if (!composers_socket().empty())
        is_whole_window_ = is_whole(connection, xcb().query_tree(connection, drawable_));
    const auto geometry = reply_to(connection, asked, xcb().get_geometry_reply);
    lock.lock();
    free_.splice(free_.end(), before);
    if (!geometry) return std::nullopt;
    return wire::Extent{geometry->width, geometry->height};
}

std::vector<std::uint32_t> X11Drawable::fetch(wire::Extent extent) {
    xcb_connection_t* const connection = server_->get();
    if (connection == nullptr) return {};
    const auto image = reply_to(connection,
                                xcb().get_image(connection, XCB_IMAGE_FORMAT_Z_PIXMAP, drawable_, 0,
                                                0, extent.width, extent.height, ~0U),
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

void X11Drawable::detach(xcb_connection_t* connection, const Images& images) {
    for (const Image& image : images) {
        if (image.segment != XCB_NONE)
            ignore_outcome(connection, xcb().shm_detach_checked(connection, image.segment));
    }
}

X11Drawable::Image X11Drawable::make_image(xcb_connection_t* connection, std::size_t size) {
    Image image{Mapping(size)};
    if (!may_share_memory_) return image;

    Descriptor memory = create_shared_memory("goldpipe-window", size);
    image.memory.share(0, size, memory, 0);
    const xcb_shm_seg_t segment = xcb().generate_id(connection);
    // xcb closes what it sends.
    may_share_memory_ = succeeded(
        connection, xcb().shm_attach_fd_checked(connection, segment, memory.release(), 1));
    if (may_share_memory_) image.segment = segment;
    return image;
}

void X11Drawable::expect_frame(wire::Extent extent) {
    xcb_connection_t* const connection = server_->get();
    if (connection == nullptr) return;
    const std::size_t size = std::max<std::size_t>(format_.stride(extent.width) * extent.height, 1);
    const auto fits = [&](const Image& image) { return image.memory.bytes().size() == size; };

    Images unfit;
    Images chosen;
    std::unique_lock lock(mutex_);
    while (!free_.empty() && chosen.empty()) {
        Images& destination = fits(free_.front()) ? chosen : unfit;
        destination.splice(destination.end(), free_, free_.begin());
    }
    lock.unlock();
    detach(connection, unfit);
    if (chosen.empty()) chosen.push_back(make_image(connection, size));
    lock.lock();
    expected_.splice(expected_.end(), chosen);
}

void X11Drawable::show(wire::Extent extent, const ReadRow& read_row) {
    std::unique_lock lock(mutex_);
    xcb_connection_t* const connection = server_->get();
    if (connection == nullptr || expected_.empty()) return;
    const Image& expected = expected_.front();
    lock.unlock();

    // The host may have had no memory for a resize.
    const std::size_t width = extent.width;
    const std::size_t stride = format_.stride(width);
    std::optional<Image> larger;
    if (stride * extent.height > expected.memory.bytes().size())
        larger.emplace(Image{Mapping(stride * extent.height)});
    const Image& image = larger ? *larger : expected;

    std::vector<std::uint32_t> unconverted(format_.is_bgra() ? 0 : width);
    for (std::size_t y = extent.height; y-- > 0;) {
        std::byte* const row = image.memory.bytes().data() + y * stride;
        if (unconverted.empty()) {
            read_row({reinterpret_cast<std::uint32_t*>(row), width});
        } else {
            read_row(unconverted);
            format_.encode(unconverted, row);
        }
    }
    if (stride * extent.height != 0) put(connection, image, extent);
    xcb().flush(connection);
    lock.lock();
    shown_.splice(shown_.end(), expected_, expected_.begin());
}

/// A failure means that the window has gone, which the program learns when its next frame begins.
void X11Drawable::put(xcb_connection_t* connection, const Image& image, wire::Extent extent) const {
    if (image.segment != XCB_NONE) {
        return ignore_outcome(
            connection,
            xcb().shm_put_image_checked(connection, drawable_, gc_, extent.width, extent.height, 0,
                                        0, extent.width, extent.height, 0, 0, format_.depth(),
                                        XCB_IMAGE_FORMAT_Z_PIXMAP, 0, image.segment, 0));
    }
    constexpr std::size_t kRequestHeader = 32;
    const std::size_t stride = format_.stride(extent.width);
    if (largest_request_ <= kRequestHeader + stride) return;  // The connection is broken.
    const auto band = static_cast<int>((largest_request_ - kRequestHeader) / stride);
    for (int top = 0; top < extent.height; top += band) {
        const int rows = std::min(band, extent.height - top);
        const auto* const data =
            reinterpret_cast<const std::uint8_t*>(image.memory.bytes().data()) + top * stride;
        ignore_outcome(connection,
                       xcb().put_image_checked(connection, XCB_IMAGE_FORMAT_Z_PIXMAP, drawable_,
                                               gc_, extent.width, rows, 0, top, 0, format_.depth(),
                                               rows * stride, data));
    }
}

}  // namespace goldpipe::guest::x11
