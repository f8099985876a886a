#include "composer/client/dma_buf_sink.h"

#include <list>

#include "composer/client/frame_turn.h"
#include "composer/protocol/linux-dmabuf-client.h"
#include "gralloc_goldfish/window/dma_buffer.h"

namespace goldpipe::wayland {
namespace {

using android::BufferQueue;
using android::DmaBuffer;

class DmaBufSink final : public Sink {
public:
    DmaBufSink(Connection& connection, wl_surface* surface, BufferQueue& queue, DmaBufs dma_bufs)
        : connection_(connection),
          surface_(surface),
          queue_(queue),
          dma_bufs_(std::move(dma_bufs)) {}

    void show(const BufferQueue::Frame& frame) override {
        Offered& offered = offer(frame.buffer);
        offered.slot = frame.slot;
        frame.fence.wait();
        turn_.take(connection_, surface_, frame.is_droppable);
        wl_surface_attach(surface_, offered.proxy.get(), 0, 0);
        send_damage(surface_, frame.presentation.damage);
        wl_surface_commit(surface_);
    }

private:
    struct Offered {
        BufferQueue& queue;
        std::weak_ptr<ANativeWindowBuffer> buffer;
        Proxy<wl_buffer> proxy;
        int slot = 0;
    };

    Proxy<wl_buffer> make_proxy(const DmaBuffer& buffer) const {
        const Proxy<zwp_linux_buffer_params_v1> parameters(
            zwp_linux_dmabuf_v1_create_params(dma_bufs_.get()), zwp_linux_buffer_params_v1_destroy);
        // As a linear one it can go straight to the kernel's plane.
        static_assert(DRM_FORMAT_MOD_LINEAR == 0);
        zwp_linux_buffer_params_v1_add(parameters.get(), buffer.file(), 0, 0, buffer.stride(), 0,
                                       0);
        return {
            zwp_linux_buffer_params_v1_create_immed(parameters.get(), buffer.buffer->width,
                                                    buffer.buffer->height, buffer.format->code, 0),
            wl_buffer_destroy};
    }

    Offered& offer(const android::GraphicBuffer& buffer) {
        std::erase_if(offered_, [](const Offered& each) { return each.buffer.expired(); });
        const auto known = std::ranges::find(
            offered_, buffer, [](const Offered& each) { return each.buffer.lock(); });
        if (known != offered_.end()) return *known;

        static constexpr wl_buffer_listener kListener{[](void* offered, wl_buffer*) {
            const Offered& released = *static_cast<Offered*>(offered);
            android::status_of([&] { released.queue.release(released.slot, {}); });
        }};
        offered_.push_back({queue_, buffer, make_proxy(DmaBuffer::of(buffer))});
        wl_buffer_add_listener(offered_.back().proxy.get(), &kListener, &offered_.back());
        return offered_.back();
    }

    Connection& connection_;
    wl_surface* surface_;
    BufferQueue& queue_;
    const DmaBufs dma_bufs_;
    std::list<Offered> offered_;
    FrameTurn turn_;
};

struct Search {
    DmaBufs found;
    bool lists_our_modifier = false;
};

constexpr zwp_linux_dmabuf_v1_listener kFormatListener{
    [](void*, zwp_linux_dmabuf_v1*, std::uint32_t) {},
    [](void* search, zwp_linux_dmabuf_v1*, std::uint32_t, std::uint32_t high, std::uint32_t low) {
        if (search != nullptr && (std::uint64_t{high} << 32 | low) == android::kHostModifier)
            static_cast<Search*>(search)->lists_our_modifier = true;
    }};

constexpr wl_registry_listener kRegistryListener{
    [](void* search, wl_registry* registry, std::uint32_t name, const char* interface,
       std::uint32_t version) {
        constexpr std::uint32_t kVersion = ZWP_LINUX_DMABUF_V1_MODIFIER_SINCE_VERSION;
        if (std::string_view(interface) != zwp_linux_dmabuf_v1_interface.name || version < kVersion)
            return;
        auto* const bound = static_cast<zwp_linux_dmabuf_v1*>(
            wl_registry_bind(registry, name, &zwp_linux_dmabuf_v1_interface, kVersion));
        static_cast<Search*>(search)->found.reset(bound, zwp_linux_dmabuf_v1_destroy);
        zwp_linux_dmabuf_v1_add_listener(bound, &kFormatListener, search);
    },
    [](void*, wl_registry*, std::uint32_t) {}};

}  // namespace

DmaBufs find_dma_bufs(const Connection& connection) {
    if (!android::gpu_device()) return nullptr;
    Search search;
    const Proxy<wl_display> own = connection.wrap(connection.display.get());
    const Proxy<wl_registry> registry(wl_display_get_registry(own.get()), wl_registry_destroy);
    wl_registry_add_listener(registry.get(), &kRegistryListener, &search);
    // One round for the globals, and one for the modifiers.
    for (int round = 0; round < 2; ++round) connection.wait_for(wl_display_sync(own.get()));
    if (!search.lists_our_modifier) return nullptr;
    zwp_linux_dmabuf_v1_set_user_data(search.found.get(), nullptr);
    return search.found;
}

android::GraphicBuffer allocate_dma_buf(wire::BufferShape shape) {
    const android::DrmFormat* const format = android::find_drm_format(shape.format);
    android::require(format != nullptr);
    return DmaBuffer::allocate(shape.extent, *format, DmaBuffer::Writers::kSwaps).buffer;
}

std::unique_ptr<Sink> make_dma_buf_sink(Connection& connection, wl_surface* surface,
                                        android::NativeWindow& window, DmaBufs dma_bufs) {
    return std::make_unique<DmaBufSink>(connection, surface, window.queue, std::move(dma_bufs));
}

}  // namespace goldpipe::wayland
