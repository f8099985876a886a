// A wl_buffer: a gralloc buffer, or pixels that have to be copied, from shared memory or from
// virgl.
#pragma once

#include <functional>
#include <optional>

#include "composer/server/event_loop.h"
#include "composer/server/resource.h"
#include "composer/server/virgl_picture.h"
#include "gralloc_goldfish/window/graphic_buffer.h"
#include "transport/guest/fence.h"

namespace goldpipe::compositor {

class ClientBuffer : public std::enable_shared_from_this<ClientBuffer> {
public:
    /// The composer's hold on a committed buffer. When the last one goes, the client gets it back.
    using Use = std::shared_ptr<ClientBuffer>;

    /// Announces the formats of wl_shm.
    static void offer_shared_memory(wl_display* display);

    /// Makes the wl_buffer `id`. `extension` is where its release fences go, if it `takes_fences`.
    static wl_resource* create(const std::shared_ptr<Resource>& extension, std::uint32_t id,
                               android::GraphicBuffer buffer, bool takes_fences);

    /// The same for a picture of virgl's. With an `id` of 0 the server chooses one.
    static wl_resource* create(wl_client* client, std::uint32_t id,
                               std::unique_ptr<VirglPicture> picture, bool is_opaque);

    /// Throws std::runtime_error for shared memory that cannot be shown.
    static std::shared_ptr<ClientBuffer> of(wl_resource* resource);

    Use use();

    /// Lends the pixels of one that exists, and is not gralloc's.
    void read(const std::function<void(const std::byte* pixels, std::size_t row_size)>& use) const;
    [[nodiscard]] bool exists() const { return resource_ != nullptr; }

    android::GraphicBuffer gralloc;  ///< Null for the other two kinds.
    std::unique_ptr<VirglPicture> virgl;
    Extent extent;
    PixelFormat format = PixelFormat::kRgba8888;
    bool is_opaque = false;
    Fence reading;  ///< Of the last composition that it was in.
    /// The last chance to copy its pixels.
    std::function<void()> before_destruction;

private:
    struct Listener : wl_listener {
        std::shared_ptr<ClientBuffer> buffer;
    };

    static void on_destroyed(wl_listener* listener, void* resource);
    void adopt(wl_resource* resource);
    void release();

    wl_resource* resource_ = nullptr;
    Listener listener_{};
    std::weak_ptr<Resource> extension_;
    std::weak_ptr<ClientBuffer> use_;
    std::optional<Watch> late_release_;  ///< Of `reading`, for a client that takes no fence.
};

}  // namespace goldpipe::compositor
