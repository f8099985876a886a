// The device's resources and contexts. Each resource is a 2D picture, one of virgl's, or plain
// memory for a ring, a region or a colour buffer's label. virgl never hears of the others, so no
// command buffer can reach those.
#pragma once

#include <set>

#include "host_decoder/gl/regions.h"
#include "host_decoder/limits/quota.h"
#include "host_decoder/virtio/rings.h"
#include "host_decoder/virtio/scanout.h"
#include "host_decoder/virtio/virgl.h"
#include "transport/api/sizes.h"

namespace goldpipe::host::virtio {

struct Resource {
    enum class Kind { kPicture, kVirgl, kRing };

    Kind kind;
    Charge place;
    Charge memory;
    Extent extent;  ///< Zero unless it can be shown.
    PixelFormat format = PixelFormat::kBgra8888;
    Backing backing;
    std::vector<std::byte> pixels;               ///< A picture's.
    std::shared_ptr<Region> region;              ///< Of its backing, if the guest has shared that.
    std::shared_ptr<const HeldBuffer> buffer;    ///< The one that its label names.
    std::shared_ptr<const std::uint32_t> swaps;  ///< In that label.
};

/// Its calls throw ProtocolError or Rejection.
class Resources {
public:
    Resources(const Display& display, Quotas& quotas, RegionTable& regions, Heritage& heritage)
        : display_(display),
          quotas_(quotas),
          regions_(regions),
          heritage_(heritage),
          rings(heritage) {}
    Resources(const Resources&) = delete;
    Resources& operator=(const Resources&) = delete;
    ~Resources();

    /// Takes over the contexts and the pictures of a device that has died.
    void inherit(const std::shared_ptr<const GuestMemory>& memory);

    void create(const virtio_gpu_resource_create_2d& request);
    void create(const virtio_gpu_resource_create_3d& request);
    void destroy(std::uint32_t id);
    void set_backing(std::uint32_t id, Backing backing);
    void drop_backing(std::uint32_t id);
    Resource& find(std::uint32_t id, std::optional<Resource::Kind> kind = std::nullopt);

    void transfer(const virtio_gpu_transfer_to_host_2d& request);
    /// Rows with no gaps, of an area inside its extent.
    void read(std::uint32_t id, const Rect& area, std::span<std::byte> rows);

    void create_context(std::uint32_t id);
    void destroy_context(std::uint32_t id);
    void set_attached(std::uint32_t context, std::uint32_t resource, bool is_attached);
    /// The three resources must be attached to the context.
    void open_ring(Rings::Name name, const std::array<std::uint32_t, 3>& ids,
                   const Rings::Adopt& adopt);
    /// The same for the one resource of a shared region.
    void open_region(std::uint32_t context, std::uint32_t id, wire::RegionKey key, bool is_stage);
    /// And for one that is to stand for a new colour buffer.
    void label(std::uint32_t context, std::uint32_t id, Scanout& maker);

    /// The name of a ring that is to be used.
    Rings::Name ring(std::uint32_t context, std::uint32_t replies);

    /// Started when it is first needed, and given the context when that first needs it.
    Virgl& virgl(std::uint32_t context = 0);
    /// Null if it has not been started.
    Virgl* running_virgl() { return virgl_ ? &*virgl_ : nullptr; }

private:
    struct Context {
        Charge place;
        std::optional<Charge> in_virgl;
        std::set<std::uint32_t> ring_parts;
        bool is_inherited = false;
    };

    Resource prepare(std::uint32_t id, Resource::Kind kind, Size bytes);
    void add(std::uint32_t id, Resource resource);
    Context& find_context(std::uint32_t id);
    Resource& find_plain_memory(std::uint32_t context, std::uint32_t id);
    void revoke_region(Resource& resource);

    const Display& display_;
    Quotas& quotas_;
    RegionTable& regions_;
    Heritage& heritage_;
    std::size_t region_pieces_ = 0;
    std::map<std::uint32_t, Resource> resources_;
    std::map<std::uint32_t, Context> contexts_;
    std::optional<Virgl> virgl_;  ///< After the backings, since it points into them.

public:
    Rings rings;
};

/// Throws Rejection unless it lies inside `extent`.
Rect area_of(const virtio_gpu_rect& rect, Extent extent);

}  // namespace goldpipe::host::virtio
