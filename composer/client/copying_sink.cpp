#include <cstring>
#include <list>

#include "composer/client/frame_turn.h"
#include "composer/client/sink.h"
#include "gralloc_goldfish/hardware/gralloc.h"
#include "transport/system/mapping.h"

namespace goldpipe::wayland {
namespace {

using android::BufferQueue;
using android::gralloc;

constexpr std::size_t kMostPictures = 4;

/// A wl_buffer in shared memory.
struct Picture {
    Picture(wl_shm* shm, Extent size)
        : extent(size), memory(std::size_t{4} * size.width * size.height) {
        const std::size_t length = memory.bytes().size();
        const Descriptor file = create_shared_memory("goldpipe-picture", length);
        memory.share(0, length, file, 0);
        const Proxy<wl_shm_pool> pool(wl_shm_create_pool(shm, file.get(), length),
                                      wl_shm_pool_destroy);
        proxy.reset(wl_shm_pool_create_buffer(pool.get(), 0, size.width, size.height,
                                              4 * size.width, WL_SHM_FORMAT_ARGB8888));
        static constexpr wl_buffer_listener kListener{
            [](void* picture, wl_buffer*) { static_cast<Picture*>(picture)->is_busy = false; }};
        wl_buffer_add_listener(proxy.get(), &kListener, this);
    }

    const Extent extent;
    Mapping memory;
    Proxy<wl_buffer> proxy{nullptr, wl_buffer_destroy};
    bool is_busy = false;
};

class CopyingSink final : public Sink {
public:
    CopyingSink(Connection& connection, wl_surface* surface, BufferQueue& queue)
        : connection_(connection), surface_(surface), queue_(queue) {}

    void show(const BufferQueue::Frame& frame) override {
        const ANativeWindowBuffer& buffer = *frame.buffer;
        // The slot cannot be dequeued again before this returns.
        queue_.release(frame.slot, frame.fence);
        Picture& picture = free_picture(android::extent_of(buffer));
        void* pixels = nullptr;
        android::check(gralloc().lockAsync(&gralloc(), buffer.handle, GRALLOC_USAGE_SW_READ_OFTEN,
                                           0, 0, buffer.width, buffer.height, &pixels,
                                           frame.fence.duplicate()));
        std::memcpy(picture.memory.bytes().data(), pixels, picture.memory.bytes().size());
        gralloc().unlock(&gralloc(), buffer.handle);

        turn_.take(connection_, surface_, frame.is_droppable);
        picture.is_busy = true;
        wl_surface_attach(surface_, picture.proxy.get(), 0, 0);
        send_damage(surface_, frame.presentation.damage);
        wl_surface_commit(surface_);
    }

private:
    Picture& free_picture(Extent extent) {
        while (true) {
            pictures_.remove_if(
                [&](const Picture& each) { return !each.is_busy && each.extent != extent; });
            const auto found = std::ranges::find(pictures_, false, &Picture::is_busy);
            if (found != pictures_.end()) return *found;
            if (pictures_.size() < kMostPictures)
                return pictures_.emplace_back(connection_.shm, extent);
            connection_.dispatch(std::nullopt);
        }
    }

    Connection& connection_;
    wl_surface* surface_;
    BufferQueue& queue_;
    std::list<Picture> pictures_;
    FrameTurn turn_;
};

}  // namespace

std::unique_ptr<Sink> make_copying_sink(Connection& connection, wl_surface* surface,
                                        android::NativeWindow& window) {
    if (connection.shm == nullptr) throw std::runtime_error("the Wayland compositor has no wl_shm");
    return std::make_unique<CopyingSink>(connection, surface, window.queue);
}

}  // namespace goldpipe::wayland
