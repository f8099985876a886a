#include "host_decoder/virtio/resources.h"

#include "transport/pipe/socket.h"
#include "transport/wire/buffer_label.h"

namespace goldpipe::host::virtio {
namespace {

using Kind = Resource::Kind;

constexpr std::uint32_t kVirglBuffer = 0;
constexpr std::uint32_t kVirglTexture2d = 2;
/// Scattered pages take one of the process's mappings each, and rings may have half of those.
constexpr std::size_t kMostRegionPieces = 16'000;

Charge charge(Quota& quota, std::uint64_t amount) {
    Charge taken(quota);
    if (!taken.try_grow(amount))
        throw Rejection(quota.complaint, VIRTIO_GPU_RESP_ERR_OUT_OF_MEMORY);
    return taken;
}

/// virgl numbers these formats as the device does. A scanout's alpha is ignored.
std::optional<PixelFormat> format_for_showing(std::uint32_t format, std::uint32_t width,
                                              std::uint32_t height) {
    if (std::min(width, height) == 0 || std::max(width, height) > kLargestDisplaySide)
        return std::nullopt;
    switch (format) {
    case VIRTIO_GPU_FORMAT_B8G8R8A8_UNORM:
    case VIRTIO_GPU_FORMAT_B8G8R8X8_UNORM: return PixelFormat::kBgra8888;
    case VIRTIO_GPU_FORMAT_R8G8B8A8_UNORM:
    case VIRTIO_GPU_FORMAT_R8G8B8X8_UNORM: return PixelFormat::kRgba8888;
    default: return std::nullopt;
    }
}

void make_showable(Resource& resource, PixelFormat format, std::uint32_t width,
                   std::uint32_t height) {
    resource.format = format;
    resource.extent = {static_cast<std::int32_t>(width), static_cast<std::int32_t>(height)};
}

std::span<std::byte> row_of(Resource& picture, const Rect& area, int y) {
    return std::span(picture.pixels)
        .subspan(4 * (std::size_t{1} * y * picture.extent.width + area.left), 4 * area.width());
}

}  // namespace

Rect area_of(const virtio_gpu_rect& rect, Extent extent) {
    const Rect area = Rect::at(rect.x, rect.y, rect.width, rect.height);
    if (!Rect::of(extent).contains(area))
        throw Rejection("its rectangle is not a part of the resource");
    return area;
}

Resources::~Resources() {
    for (const auto& [id, resource] : resources_) {
        if (resource.kind == Kind::kVirgl) virgl_->drop_backing(id);
    }
}

Resource Resources::prepare(std::uint32_t id, Kind kind, Size bytes) {
    if (id == 0 || id > INT32_MAX || resources_.contains(id))
        throw Rejection("its resource's number is not free",
                        VIRTIO_GPU_RESP_ERR_INVALID_RESOURCE_ID);
    return {kind, charge(quotas_.objects, 1), charge(quotas_.gpu_memory, bytes.value())};
}

void Resources::add(std::uint32_t id, Resource resource) {
    resources_.emplace(id, std::move(resource));
    heritage_.ledger.resources.set(id, true);
}

void Resources::inherit(const std::shared_ptr<const GuestMemory>& memory) {
    for (std::uint32_t id = 1; id < heritage_.ledger.contexts.used.size(); ++id) {
        if (!heritage_.ledger.contexts.has(id)) continue;
        create_context(id);
        find_context(id).is_inherited = true;
    }
    for (const auto& [request, count, pieces] : heritage_.ledger.pictures) {
        if (request.resource_id == 0 || count == 0 || count > pieces.size()) continue;
        Backing backing(memory);
        for (const auto& piece : std::span(pieces).first(count))
            backing.append(piece.addr, piece.length);
        create(request);
        set_backing(request.resource_id, std::move(backing));
        transfer({.r = {0, 0, request.width, request.height}, .resource_id = request.resource_id});
    }
}

void Resources::create(const virtio_gpu_resource_create_2d& request) {
    const auto format = format_for_showing(request.format, request.width, request.height);
    if (!format) throw Rejection("no picture can have that size and format");
    const Size bytes = Size(request.width) * request.height * 4;
    Resource picture = prepare(request.resource_id, Kind::kPicture, bytes);
    make_showable(picture, *format, request.width, request.height);
    picture.pixels.resize(bytes.value());
    add(request.resource_id, std::move(picture));
    heritage_.note_picture(request);
}

void Resources::create(const virtio_gpu_resource_create_3d& request) {
    if (request.flags == goldpipe::virtio::kPipeMark) {
        add(request.resource_id, prepare(request.resource_id, Kind::kRing, 0));
        return;
    }
    const Size texels = Size(request.width) * request.height * request.depth *
                        std::max(request.array_size, 1U) * std::max(request.nr_samples, 1U);
    Resource resource = prepare(request.resource_id, Kind::kVirgl,
                                texels * (request.target == kVirglBuffer ? 1 : 4));
    if (const auto format = format_for_showing(request.format, request.width, request.height);
        format && request.target == kVirglTexture2d)
        make_showable(resource, *format, request.width, request.height);
    virgl().create_resource(request);
    add(request.resource_id, std::move(resource));
}

Resource& Resources::find(std::uint32_t id, std::optional<Kind> kind) {
    const auto entry = resources_.find(id);
    if (entry == resources_.end() && heritage_.ledger.resources.has(id)) throw Lost();
    if (entry == resources_.end() || entry->second.kind != kind.value_or(entry->second.kind))
        throw Rejection("there is no such resource", VIRTIO_GPU_RESP_ERR_INVALID_RESOURCE_ID);
    return entry->second;
}

void Resources::destroy(std::uint32_t id) {
    const bool is_lost = !resources_.contains(id) && heritage_.ledger.resources.has(id);
    heritage_.note_end(id);
    if (is_lost) return;
    drop_backing(id);
    if (find(id).kind == Kind::kVirgl) virgl_->destroy_resource(id);
    for (auto& [number, context] : contexts_) context.ring_parts.erase(id);
    resources_.erase(id);
}

void Resources::set_backing(std::uint32_t id, Backing backing) {
    Resource& resource = find(id);
    if (resource.backing.size() != 0 || backing.size() == 0)
        throw Rejection("its resource cannot take that memory");
    // The list itself takes the host's memory, and a guest may make it as long as it likes.
    if (!resource.memory.try_grow(backing.pieces().size() * 2 * sizeof(Pages)))
        throw Rejection(quotas_.gpu_memory.complaint, VIRTIO_GPU_RESP_ERR_OUT_OF_MEMORY);
    if (resource.kind == Kind::kVirgl) virgl_->set_backing(id, backing);
    resource.backing = std::move(backing);
    heritage_.note_backing(id, resource.backing);
}

void Resources::drop_backing(std::uint32_t id) {
    Resource& resource = find(id);
    if (resource.kind == Kind::kVirgl) virgl_->drop_backing(id);
    if (resource.kind == Kind::kRing) rings.revoke(id, resource.backing);
    revoke_region(resource);
    resource.memory.shrink(resource.backing.pieces().size() * 2 * sizeof(Pages));
    resource.backing = {};
    resource.swaps.reset();
    heritage_.note_backing(id, resource.backing);
}

void Resources::transfer(const virtio_gpu_transfer_to_host_2d& request) {
    Resource& picture = find(request.resource_id, Kind::kPicture);
    const Rect area = area_of(request.r, picture.extent);
    for (int y = area.top; y < area.bottom; ++y) {
        const Size offset = Size(request.offset) + Size(y - area.top) * picture.extent.width * 4;
        picture.backing.read(offset.value(), row_of(picture, area, y));
    }
}

void Resources::read(std::uint32_t id, const Rect& area, std::span<std::byte> rows) {
    Resource& resource = find(id);
    if (resource.kind == Kind::kVirgl) return virgl_->read(id, area, rows);
    auto next = rows.begin();
    for (int y = area.top; y < area.bottom; ++y)
        next = std::ranges::copy(row_of(resource, area, y), next).out;
}

void Resources::create_context(std::uint32_t id) {
    if (id == 0 || id > INT32_MAX || contexts_.contains(id))
        throw Rejection("its context's number is not free", VIRTIO_GPU_RESP_ERR_INVALID_CONTEXT_ID);
    contexts_.emplace(id, Context{charge(quotas_.objects, 1)});
    heritage_.ledger.contexts.set(id, true);
}

Resources::Context& Resources::find_context(std::uint32_t id) {
    const auto entry = contexts_.find(id);
    if (entry == contexts_.end())
        throw Rejection("there is no such context", VIRTIO_GPU_RESP_ERR_INVALID_CONTEXT_ID);
    return entry->second;
}

void Resources::destroy_context(std::uint32_t id) {
    if (find_context(id).in_virgl) virgl_->destroy_context(id);
    rings.close({id});
    contexts_.erase(id);
    heritage_.ledger.contexts.set(id, false);
}

void Resources::set_attached(std::uint32_t context, std::uint32_t resource, bool is_attached) {
    std::set<std::uint32_t>& parts = find_context(context).ring_parts;
    const Kind kind = find(resource).kind;
    if (kind == Kind::kVirgl) virgl(context).set_attached(context, resource, is_attached);
    if (kind == Kind::kRing && is_attached) parts.insert(resource);
    if (!is_attached) parts.erase(resource);
}

Resource& Resources::find_plain_memory(std::uint32_t context, std::uint32_t id) {
    if (!find_context(context).ring_parts.contains(id))
        throw Rejection("its ring is not its context's own");
    return find(id, Kind::kRing);
}

void Resources::open_ring(Rings::Name name, const std::array<std::uint32_t, 3>& ids,
                          const Rings::Adopt& adopt) {
    Rings::Parts parts{};
    for (std::size_t i = 0; i < ids.size(); ++i)
        parts[i] = &find_plain_memory(name.context, ids[i]).backing;
    rings.open(name, parts, adopt);
}

void Resources::open_region(std::uint32_t context, std::uint32_t id, wire::RegionKey key,
                            bool is_stage) {
    Resource& resource = find_plain_memory(context, id);
    const std::span<const Pages> pieces = resource.backing.pieces();
    if (resource.region) throw Rejection("its resource is a region already");
    for (const Pages& piece : pieces) {
        if ((piece.file_offset | piece.bytes.size()) % ::getpagesize() != 0)
            throw Rejection("a region is not made of whole pages");
    }
    // A guest can do without a stage, and hears of that when it comes to use it.
    if (is_stage && region_pieces_ + pieces.size() > kMostRegionPieces / 2) return;
    if (region_pieces_ + pieces.size() > kMostRegionPieces)
        throw Rejection("the limit of 16,000 pieces of regions is reached",
                        VIRTIO_GPU_RESP_ERR_OUT_OF_MEMORY);
    const std::shared_ptr<Region> region = regions_.make(key, resource.backing.size(), is_stage);
    if (!region && is_stage) return;
    if (!region)
        throw Rejection("there is no room for its region", VIRTIO_GPU_RESP_ERR_OUT_OF_MEMORY);
    std::size_t offset = 0;
    for (const auto& [bytes, file, file_offset, address] : pieces)
        region->share(std::exchange(offset, offset + bytes.size()), bytes.size(), *file,
                      file_offset);
    resource.region = region;
    region_pieces_ += pieces.size();
}

void Resources::label(std::uint32_t context, std::uint32_t id, Scanout& maker) {
    Resource& resource = find_plain_memory(context, id);
    wire::BufferLabel label;
    if (resource.buffer) throw Rejection("its resource is a colour buffer already");
    if (resource.backing.size() < sizeof(label)) throw Rejection("its resource has no label");
    const std::uint64_t place = resource.backing.size() - sizeof(label);
    resource.backing.read(place, writable_bytes_of(label));
    if (label.magic != wire::BufferLabel::kMagic || label.shape.format == PixelFormat::kBlob ||
        !BufferLayout::of(label.shape.format, label.shape.extent))
        throw Rejection("no colour buffer can have that label");
    resource.buffer = maker.allocate(label.shape, resource.swaps = resource.backing.last_word());
    resource.extent = label.shape.extent;
    label.key = resource.buffer->key;
    resource.backing.write(bytes_of(label), place);
}

void Resources::revoke_region(Resource& resource) {
    const std::shared_ptr<Region> region = std::move(resource.region);
    if (!region) return;
    region_pieces_ -= resource.backing.pieces().size();
    // Draws that the guest sent before it let go may still be to come.
    if (region.use_count() > 1) region->keep_own_copy();
}

Rings::Name Resources::ring(std::uint32_t context, std::uint32_t replies) {
    if (!rings.has({context, replies}) && contexts_.contains(context) &&
        find_context(context).is_inherited)
        throw Lost();
    return {context, replies};
}

Virgl& Resources::virgl(std::uint32_t context) {
    if (!virgl_) virgl_.emplace(display_);
    if (context != 0 && !find_context(context).in_virgl) {
        Charge place = charge(quotas_.contexts, 1);
        virgl_->create_context(context);
        find_context(context).in_virgl = std::move(place);
    }
    return *virgl_;
}

}  // namespace goldpipe::host::virtio
