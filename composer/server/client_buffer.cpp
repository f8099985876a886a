#include "composer/server/client_buffer.h"

#include <algorithm>
#include <stdexcept>

#include "composer/protocol/goldpipe-server.h"

namespace goldpipe::compositor {
namespace {

struct SharedFormat {
    std::uint32_t code;
    PixelFormat format;
    bool is_opaque;
};

/// libwayland announces the first two by itself.
constexpr std::array<SharedFormat, 5> kSharedFormats{{
    {WL_SHM_FORMAT_ARGB8888, PixelFormat::kBgra8888, false},
    {WL_SHM_FORMAT_XRGB8888, PixelFormat::kBgra8888, true},
    {WL_SHM_FORMAT_ABGR8888, PixelFormat::kRgba8888, false},
    {WL_SHM_FORMAT_XBGR8888, PixelFormat::kRgba8888, true},
    {WL_SHM_FORMAT_RGB565, PixelFormat::kRgb565, true},
}};

constexpr std::array kFormatsWithAlpha{PixelFormat::kRgba8888, PixelFormat::kBgra8888,
                                       PixelFormat::kRgbaFp16, PixelFormat::kRgba1010102};

constexpr struct wl_buffer_interface kRequests {
    [](wl_client*, wl_resource* resource) { wl_resource_destroy(resource); }
};

wl_resource* make_resource(wl_client* client, std::uint32_t id) {
    wl_resource* const resource = wl_resource_create(client, &wl_buffer_interface, 1, id);
    if (resource == nullptr) throw std::bad_alloc();
    wl_resource_set_implementation(resource, &kRequests, nullptr, nullptr);
    return resource;
}

}  // namespace

void ClientBuffer::offer_shared_memory(wl_display* display) {
    wl_display_init_shm(display);
    for (const SharedFormat& each : std::span(kSharedFormats).subspan(2)) {
        wl_display_add_shm_format(display, each.code);
    }
}

wl_resource* ClientBuffer::create(const std::shared_ptr<Resource>& extension, std::uint32_t id,
                                  android::GraphicBuffer buffer, bool takes_fences) {
    const auto made = std::make_shared<ClientBuffer>();
    made->extent = android::extent_of(*buffer);
    made->format = PixelFormat{buffer->format};
    made->is_opaque = std::ranges::count(kFormatsWithAlpha, made->format) == 0;
    made->gralloc = std::move(buffer);
    if (takes_fences) made->extension_ = extension;
    made->adopt(make_resource(extension->client(), id));
    return made->resource_;
}

wl_resource* ClientBuffer::create(wl_client* client, std::uint32_t id,
                                  std::unique_ptr<VirglPicture> picture, bool is_opaque) {
    const auto made = std::make_shared<ClientBuffer>();
    made->extent = picture->extent;
    made->format = PixelFormat::kBgra8888;
    made->is_opaque = is_opaque;
    made->virgl = std::move(picture);
    made->adopt(make_resource(client, id));
    return made->resource_;
}

std::shared_ptr<ClientBuffer> ClientBuffer::of(wl_resource* resource) {
    if (wl_listener* const known = wl_resource_get_destroy_listener(resource, on_destroyed)) {
        return static_cast<Listener*>(known)->buffer;
    }
    wl_shm_buffer* const memory = wl_shm_buffer_get(resource);
    const SharedFormat& shared =
        *std::ranges::find(kSharedFormats, wl_shm_buffer_get_format(memory), &SharedFormat::code);
    const Extent size{wl_shm_buffer_get_width(memory), wl_shm_buffer_get_height(memory)};
    const std::optional<BufferLayout> layout = BufferLayout::of(shared.format, size);
    if (!layout) throw std::runtime_error("a buffer may have 16384 pixels a side, and 512 MiB");
    // libwayland compares the stride with the width in pixels, and not in bytes.
    if (std::cmp_less(wl_shm_buffer_get_stride(memory), layout->planes()[0].row_size)) {
        throw std::runtime_error("the buffer's stride is shorter than its rows");
    }
    auto made = std::make_shared<ClientBuffer>();
    made->extent = size;
    made->format = shared.format;
    made->is_opaque = shared.is_opaque;
    made->adopt(resource);
    return made;
}

void ClientBuffer::adopt(wl_resource* resource) {
    resource_ = resource;
    listener_.notify = on_destroyed;
    listener_.buffer = shared_from_this();
    wl_resource_add_destroy_listener(resource, &listener_);
}

void ClientBuffer::on_destroyed(wl_listener* listener, void* /*resource*/) {
    const std::shared_ptr<ClientBuffer> buffer =
        std::move(static_cast<Listener*>(listener)->buffer);
    if (const auto last_call = std::exchange(buffer->before_destruction, {})) last_call();
    buffer->resource_ = nullptr;
}

ClientBuffer::Use ClientBuffer::use() {
    Use held = use_.lock();
    if (held) return held;
    late_release_.reset();
    // Not a second owner of the object, so the reference that keeps it goes with the release.
    auto owner = std::make_shared<std::shared_ptr<void>>(
        nullptr, [kept = shared_from_this()](void*) { kept->release(); });
    use_ = held = Use(owner, this);
    return held;
}

void ClientBuffer::release() {
    late_release_.reset();
    if (resource_ == nullptr) return;
    if (const std::shared_ptr<Resource> extension = extension_.lock()) {
        if (!reading.has_signalled())
            extension->send(goldpipe_composer_send_release_fence, resource_, reading.fd());
    } else if (!reading.has_signalled()) {
        try {
            late_release_.emplace(wl_client_get_display(wl_resource_get_client(resource_)),
                                  reading.fd(), [this] { release(); });
            return;
        } catch (const std::system_error&) {
            // There is no descriptor to watch it with. A torn frame is better than none.
        }
    }
    wl_buffer_send_release(resource_);
}

void ClientBuffer::read(const std::function<void(const std::byte*, std::size_t)>& use) const {
    if (virgl) return use(virgl->fetch(), std::size_t{VirglPicture::kPixelSize} * extent.width);
    // Between these two calls libwayland survives a file that the client has cut short.
    wl_shm_buffer_begin_access(wl_shm_buffer_get(resource_));
    const std::unique_ptr<wl_shm_buffer, void (*)(wl_shm_buffer*)> memory(
        wl_shm_buffer_get(resource_), wl_shm_buffer_end_access);
    use(static_cast<const std::byte*>(wl_shm_buffer_get_data(memory.get())),
        wl_shm_buffer_get_stride(memory.get()));
}

}  // namespace goldpipe::compositor
