// Shared regions: memory that the guest and the host both map. The driver takes one as a buffer's
// store, so the program's writes to a persistent mapping need no copy and no call.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <mutex>

#include "host_decoder/memory/store.h"
#include "transport/system/mapping.h"
#include "transport/wire/messages.h"

namespace goldpipe::host {

class RegionTable;

/// It starts with zeroed pages of the host's own.
class Region {
public:
    Region(RegionTable& table, Mapping memory, std::size_t size, Charge charge);
    Region(const Region&) = delete;
    Region& operator=(const Region&) = delete;
    ~Region();

    [[nodiscard]] std::span<std::byte> bytes() const { return memory_.bytes().first(size_); }

    // These throw std::system_error.
    void share(std::size_t offset, std::size_t size, const Descriptor& file,
               std::uint64_t file_offset) {
        memory_.share(offset, size, file, file_offset);
    }
    /// The guest is about to use its pages for something else. The driver goes on with a copy.
    void keep_own_copy();

    /// Calls `visit(offset, bytes)` for each part that has changed since the last time.
    void for_each_change(const std::function<void(std::size_t, std::span<const std::byte>)>& visit);
    /// Null once it has been left to the buffers that have the region.
    [[nodiscard]] SharedCharge charge() const { return charge_.load(); }
    void end_charge() { charge_.store(nullptr); }

private:
    RegionTable& table_;
    Mapping memory_;
    const std::size_t size_;
    std::atomic<SharedCharge> charge_;
    std::optional<Mapping> seen_;
};

/// A guest's regions. Safe across threads.
class RegionTable {
public:
    explicit RegionTable(Quotas& quotas) : quotas_(quotas) {}

    /// Of whole pages. It can be found for as long as it lives. Null if there is no room.
    std::shared_ptr<Region> make(wire::RegionKey key, std::uint64_t size, bool is_stage = false);
    /// Null unless there is one of at least that size.
    std::shared_ptr<Region> find(wire::RegionKey key, std::uint64_t size);

    /// A capture has no regions, so find() makes them.
    std::atomic<bool> is_replaying = false;

private:
    friend Region;

    Quotas& quotas_;
    std::mutex mutex_;  ///< Guards the next two.
    std::map<wire::RegionKey, std::weak_ptr<Region>> regions_;
    /// The driver never says when it has done with a region, and a guest may lie. So the addresses
    /// stay mapped, to blank pages, until another of this guest's regions takes them.
    std::multimap<std::size_t, Mapping> vacant_;
};

/// Those that a share group's buffers have. Safe across threads.
class BufferRegions {
public:
    using Visit = std::function<void(wire::RegionKey, Region&)>;

    explicit BufferRegions(RegionTable& guests) : table(guests) {}

    void add(wire::RegionKey key, std::shared_ptr<Region> region);
    /// These two give null if there is none.
    std::shared_ptr<Region> find(wire::RegionKey key);
    std::shared_ptr<Region> take(wire::RegionKey key);
    [[nodiscard]] bool is_empty();
    void for_each(const Visit& visit);

    RegionTable& table;

private:
    std::mutex mutex_;
    std::map<wire::RegionKey, std::shared_ptr<Region>> regions_;
};

/// Those that the GPU may still be using, each until its fence has signalled.
using RetiringRegions = std::deque<std::pair<GLsync, std::shared_ptr<Region>>>;

}  // namespace goldpipe::host
