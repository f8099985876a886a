// Whatever keeps GL objects alive after their deletion: a context, a framebuffer, a vertex array.
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <vector>

namespace goldpipe::host {

class Store;
using Hold = std::shared_ptr<Store>;

/// A binding point within its holder.
struct Slot {
    std::uint64_t target;  ///< An enum of GL's, or a bindless handle.
    std::uint32_t index = ~0U;

    bool operator==(const Slot&) const = default;
};

/// A slot is here from the first time that the driver accepted it, even while it is empty.
class Holder {
public:
    struct Entry {
        Slot slot;
        Hold store;
    };

    /// Null for a slot that is not here.
    [[nodiscard]] const Hold* find(Slot slot) const {
        const auto entry = std::ranges::find(entries_, slot, &Entry::slot);
        return entry != entries_.end() ? &entry->store : nullptr;
    }
    [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
    /// Whether each slot has only one candidate.
    [[nodiscard]] bool is_exact() const { return is_exact_; }

    void set(Slot slot, Hold store) {
        if (!is_exact_) erase(slot);
        const auto entry = std::ranges::find(entries_, slot, &Entry::slot);
        if (entry == entries_.end()) return entries_.push_back({slot, std::move(store)});
        entry->store = std::move(store);
    }

    /// The slot has either this or what it had, and holds both until it is next set.
    void offer(Slot slot, const Hold& store) {
        const auto is_same = [&](const Entry& each) {
            return each.slot == slot && each.store == store;
        };
        if (!store || std::ranges::any_of(entries_, is_same)) return;
        entries_.push_back({slot, store});
        is_exact_ = false;
    }

    void erase(Slot slot) {
        std::erase_if(entries_, [&](const Entry& each) { return each.slot == slot; });
    }

    /// Empties each slot whose entry `is_over`.
    void let_go_if(const auto& is_over) {
        for (Entry& each : entries_) {
            if (each.store && is_over(each)) each.store.reset();
        }
    }
    void let_go_of(const Hold& store) {
        let_go_if([&](const Entry& each) { return each.store == store; });
    }

private:
    std::vector<Entry> entries_;
    bool is_exact_ = true;
};

}  // namespace goldpipe::host
