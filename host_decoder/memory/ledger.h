// The memory of a share group's objects, by the driver's names for them.
#pragma once

#include <tsl/robin_map.h>

#include <array>
#include <deque>
#include <functional>
#include <map>

#include "host_decoder/memory/store.h"

namespace goldpipe::host {

/// Of the objects that have names. Safe across threads.
class Ledger {
public:
    explicit Ledger(Quota& memory) : memory_(memory) {}

    /// Null if the object has been neither bound nor filled.
    [[nodiscard]] Hold find(ObjectKind kind, GLuint name) const {
        const std::lock_guard lock(mutex_);
        const Stores& stores = stores_[static_cast<std::size_t>(kind)];
        const auto entry = stores.find(name);
        return entry != stores.end() ? entry->second : nullptr;
    }
    /// For an object that is known to exist.
    Hold open(ObjectKind kind, GLuint name, const std::shared_ptr<Remains>& maker = {});
    /// Its name has been deleted. Null if it had no store.
    Hold close(ObjectKind kind, GLuint name);

    /// A deleted program keeps its name for as long as it is in use.
    void linger(GLuint program);
    /// Closes those of them that are no longer there, but asks about no more than `most`.
    void sweep(const std::function<bool(GLuint)>& exists, std::size_t most = ~std::size_t{0});

    /// While any context doubts what its display lists have bound, their textures outlive deletion.
    void begin_doubt();
    void end_doubt();
    /// As open(), but a deleted texture that is being kept for that reason comes first.
    Hold open_doubted(GLuint texture);

    /// For a store that calls can reach by a number which does not keep it alive: a texture by its
    /// bindless handle, or a deleted shader by its name.
    void remember(std::uint64_t number, const Hold& store);
    /// Null once it has gone.
    [[nodiscard]] Hold recall(ObjectKind kind, std::uint64_t number) const;

private:
    using Stores = tsl::robin_map<GLuint, Hold>;

    Stores& stores_of(ObjectKind kind) { return stores_[static_cast<std::size_t>(kind)]; }

    Quota& memory_;
    mutable BriefMutex mutex_;
    /// Apart for each kind, so that names which count up lie side by side in memory.
    std::array<Stores, kObjectKindCount> stores_;
    std::deque<std::weak_ptr<Store>> lingering_;
    std::size_t doubters_ = 0;
    std::vector<Hold> doubted_;
    std::map<std::pair<ObjectKind, std::uint64_t>, std::weak_ptr<Store>> remembered_;
    std::size_t remembered_when_swept_ = 0;
};

/// Of the objects that nothing can hold, and whose numbers cross the pipe as they are. Safe across
/// threads.
class NumberedLedger {
public:
    enum class Family { kList, kProgram, kFragmentShader, kString, kMonitor, kMemoryObject };

    /// It takes the place of what the object had.
    void enter(Family family, std::uint64_t number, Charge charge) {
        const std::lock_guard lock(mutex_);
        charges_.insert_or_assign({family, number}, std::move(charge));
    }
    [[nodiscard]] bool has(Family family, std::uint64_t number) const {
        const std::lock_guard lock(mutex_);
        return charges_.contains({family, number});
    }
    void close(Family family, std::uint64_t first, std::uint64_t last) {
        const std::lock_guard lock(mutex_);
        charges_.erase(charges_.lower_bound({family, first}), charges_.upper_bound({family, last}));
    }

private:
    mutable std::mutex mutex_;
    std::map<std::pair<Family, std::uint64_t>, Charge> charges_;
};

}  // namespace goldpipe::host
