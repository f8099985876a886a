#include <cmath>
#include <list>

#include "composer/client/sink.h"

namespace goldpipe::wayland {
namespace {

using android::BufferQueue;

struct Mapping {
    Rect crop;
    Transform transform = Transform::kNone;
    Extent size;
    bool operator==(const Mapping&) const = default;
};

/// What a frame's scaling mode comes to, in a window of this size.
Mapping mapping_of(const BufferQueue::Frame& frame, Extent window) {
    const android::Presentation& shown = frame.presentation;
    if (shown.scaling_mode == NATIVE_WINDOW_SCALING_MODE_FREEZE)
        return {shown.crop, shown.transform};
    if (shown.scaling_mode == NATIVE_WINDOW_SCALING_MODE_SCALE_TO_WINDOW) {
        return {shown.crop, shown.transform, window};
    }
    const Rect crop =
        shown.crop.is_empty() ? Rect::of(android::extent_of(*frame.buffer)) : shown.crop;
    const Extent wanted = turned(window, shown.transform);
    if (shown.scaling_mode == NATIVE_WINDOW_SCALING_MODE_NO_SCALE_CROP) {
        return {crop & Rect::at(crop.left, crop.top, wanted.width, wanted.height), shown.transform};
    }
    const double scale =
        std::min(1.0 * crop.width() / wanted.width, 1.0 * crop.height() / wanted.height);
    const int width = std::lround(wanted.width * scale);
    const int height = std::lround(wanted.height * scale);
    return {Rect::at(crop.left + (crop.width() - width) / 2,
                     crop.top + (crop.height() - height) / 2, width, height),
            shown.transform, window};
}

class HandleSink final : public Sink {
public:
    HandleSink(Connection& connection, wl_surface* surface, android::NativeWindow& window)
        : composer_(connection.composer), surface_(surface), window_(window) {
        connection.on_release_fence = [](wl_buffer* buffer, Fence fence) {
            if (buffer != nullptr)
                static_cast<Shared*>(wl_buffer_get_user_data(buffer))->reading = std::move(fence);
        };
    }

    void show(const BufferQueue::Frame& frame) override {
        Shared& shared = share(frame.buffer);
        shared.slot = frame.slot;
        if (frame.fence.fd() >= 0)
            goldpipe_composer_set_acquire_fence(composer_, surface_, frame.fence.fd());
        const std::uint64_t time = std::max<std::int64_t>(frame.presentation.timestamp, 0);
        goldpipe_composer_set_timing(composer_, surface_, !frame.is_droppable, time >> 32, time);
        // Only when it changes, since a Wayland program may set its surface's transform itself.
        if (const Mapping mapping = mapping_of(frame, window_.extent());
            std::exchange(mapping_, mapping) != mapping) {
            const auto& [crop, transform, size] = mapping;
            goldpipe_composer_set_mapping(composer_, surface_, crop.left, crop.top, crop.right,
                                          crop.bottom, static_cast<std::uint32_t>(transform),
                                          size.width, size.height);
        }
        wl_surface_attach(surface_, shared.proxy.get(), 0, 0);
        send_damage(surface_, frame.presentation.damage);
        wl_surface_commit(surface_);
    }

private:
    /// A buffer that the composer knows.
    struct Shared {
        BufferQueue& queue;
        std::weak_ptr<ANativeWindowBuffer> buffer;
        Proxy<wl_buffer> proxy;
        int slot = 0;
        Fence reading;
    };

    Shared& share(const android::GraphicBuffer& buffer) {
        shared_.remove_if([](const Shared& each) { return each.buffer.expired(); });
        for (Shared& each : shared_) {
            if (each.buffer.lock() == buffer) return each;
        }
        const std::span<const int> parts = android::parts_of(buffer->handle);
        wl_array integers{parts.subspan(1).size_bytes(), 0, const_cast<int*>(parts.data() + 1)};
        Shared& added = shared_.emplace_back(Shared{
            window_.queue,
            buffer,
            {goldpipe_composer_create_buffer(composer_, parts[0], &integers), wl_buffer_destroy}});
        static constexpr wl_buffer_listener kListener{[](void* data, wl_buffer*) {
            Shared& released = *static_cast<Shared*>(data);
            android::status_of([&] {
                released.queue.release(released.slot, std::exchange(released.reading, {}));
            });
        }};
        wl_buffer_add_listener(added.proxy.get(), &kListener, &added);
        return added;
    }

    goldpipe_composer* composer_;
    wl_surface* surface_;
    android::NativeWindow& window_;
    std::list<Shared> shared_;
    Mapping mapping_;
};

}  // namespace

std::unique_ptr<Sink> make_handle_sink(Connection& connection, wl_surface* surface,
                                       android::NativeWindow& window) {
    return std::make_unique<HandleSink>(connection, surface, window);
}

}  // namespace goldpipe::wayland
