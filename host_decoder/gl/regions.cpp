#include "host_decoder/gl/regions.h"

#include <bit>
#include <cstring>

#include "transport/api/sizes.h"

namespace goldpipe::host {
namespace {

constexpr std::size_t kComparedPiece = 4096;
constexpr std::size_t kLargestChange = std::size_t{1} << 20;

}  // namespace

Region::Region(RegionTable& table, Mapping memory, std::size_t size, Charge charge)
    : table_(table),
      memory_(std::move(memory)),
      size_(size),
      charge_(std::make_shared<Charge>(std::move(charge))) {}

Region::~Region() {
    memory_.blank();
    const std::lock_guard lock(table_.mutex_);
    const std::size_t room = memory_.bytes().size();
    table_.vacant_.emplace(room, std::move(memory_));
}

void Region::keep_own_copy() {
    const Descriptor file = create_shared_memory("goldpipe-revoked", size_);
    std::ranges::copy(bytes(), Mapping(size_, file).bytes().begin());
    share(0, size_, file, 0);
}

void Region::for_each_change(
    const std::function<void(std::size_t, std::span<const std::byte>)>& visit) {
    if (!seen_) seen_.emplace(size_);
    std::byte* const seen = seen_->bytes().data();
    const auto differs_at = [&](std::size_t offset) {
        return std::memcmp(seen + offset, bytes().data() + offset, kComparedPiece) != 0;
    };
    for (std::size_t start = 0; start < size_;) {
        std::size_t end = start;
        while (end < size_ && end - start < kLargestChange && differs_at(end))
            end += kComparedPiece;
        if (end != start) {
            std::memcpy(seen + start, bytes().data() + start, end - start);
            visit(start, {seen + start, end - start});
        }
        start = std::max(end, start + kComparedPiece);
    }
}

std::shared_ptr<Region> RegionTable::make(wire::RegionKey key, std::uint64_t size, bool is_stage) {
    const std::size_t page = ::getpagesize();
    Charge charge(is_stage ? quotas_.stages : quotas_.gpu_memory);
    if (size == 0 || size > wire::kLargestRegion) return nullptr;
    size = (size + page - 1) / page * page;
    if (!(is_stage ? charge.grow_if_room(size) : charge.try_grow(size))) return nullptr;

    std::unique_lock lock(mutex_);
    std::erase_if(regions_, [](const auto& entry) { return entry.second.expired(); });
    if (regions_.contains(key) || regions_.size() == wire::kMostRegions) return nullptr;
    const std::size_t room = std::bit_ceil(size);
    auto vacant = vacant_.extract(room);
    if (vacant) vacant.mapped().blank();
    auto region = std::make_shared<Region>(
        *this, vacant ? std::move(vacant.mapped()) : Mapping(room), size, std::move(charge));
    regions_[key] = region;
    return region;
}

std::shared_ptr<Region> RegionTable::find(wire::RegionKey key, std::uint64_t size) {
    if (is_replaying) return make(key, size);
    std::unique_lock lock(mutex_);
    const auto entry = regions_.find(key);
    const std::shared_ptr<Region> region = entry != regions_.end() ? entry->second.lock() : nullptr;
    lock.unlock();
    return region && region->bytes().size() >= size ? region : nullptr;
}

void BufferRegions::add(wire::RegionKey key, std::shared_ptr<Region> region) {
    const std::lock_guard lock(mutex_);
    regions_[key] = std::move(region);
}

std::shared_ptr<Region> BufferRegions::find(wire::RegionKey key) {
    const std::lock_guard lock(mutex_);
    const auto entry = regions_.find(key);
    return entry != regions_.end() ? entry->second : nullptr;
}

std::shared_ptr<Region> BufferRegions::take(wire::RegionKey key) {
    const std::lock_guard lock(mutex_);
    const auto entry = regions_.extract(key);
    return entry ? entry.mapped() : nullptr;
}

bool BufferRegions::is_empty() {
    const std::lock_guard lock(mutex_);
    return regions_.empty();
}

void BufferRegions::for_each(const Visit& visit) {
    const std::lock_guard lock(mutex_);
    for (const auto& [key, region] : regions_) visit(key, *region);
}

}  // namespace goldpipe::host
