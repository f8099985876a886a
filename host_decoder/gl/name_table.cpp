#include "host_decoder/gl/name_table.h"

#include <bit>
#include <utility>

namespace goldpipe::host {

void NameTable::Shortcuts::add(GuestName guest, HostName host, std::size_t count) {
    if (static_cast<std::uint64_t>(host) >> 32 != 0) return;
    if (!places_ || places_->pairs.size() < count) {
        places_ = std::make_unique<Places>(Places{
            std::vector<std::atomic<std::uint64_t>>(2 * std::bit_ceil(count)), std::move(places_)});
        current_.store(places_.get(), std::memory_order_release);
    }
    const std::uint64_t pair =
        std::uint64_t{static_cast<std::uint32_t>(guest)} << 32 | static_cast<std::uint32_t>(host);
    places_->of(guest).store(pair, std::memory_order_release);
}

void NameTable::Shortcuts::remove(GuestName guest) {
    if (find(guest) != HostName::kNone) places_->of(guest).store(0, std::memory_order_release);
}

void NameTable::add(GuestName guest, HostName host) {
    if (guest == GuestName::kNone || host == HostName::kNone) return;
    const std::lock_guard lock(mutex_);
    if (const auto old = entries_.find(guest); old != entries_.end()) {
        if (!old->second.is_retired) return;
        erase(old);
    }
    // The driver has used a name again, so whatever had it before is truly gone.
    if (auto [owner, is_new] = guests_.try_emplace(host, guest); !is_new) {
        const GuestName old = std::exchange(owner.value(), guest);
        shortcuts_.remove(old);
        entries_.erase(old);
    }
    entries_.emplace(guest, Entry{host});
    shortcuts_.add(guest, host, entries_.size());
}

HostName NameTable::look_up(GuestName guest, bool must_live) const {
    const std::lock_guard lock(mutex_);
    const auto entry = entries_.find(guest);
    if (entry == entries_.end()) return HostName::kNone;
    const auto [host, is_retired] = entry->second;
    if (!is_retired) shortcuts_.add(guest, host, entries_.size());
    return is_retired && must_live ? HostName::kNone : host;
}

GuestName NameTable::find(HostName host) const {
    const std::lock_guard lock(mutex_);
    const auto entry = guests_.find(host);
    return entry == guests_.end() ? GuestName::kNone : entry->second;
}

bool NameTable::retire(GuestName guest, const std::function<bool(HostName)>& is_in_use) {
    const std::lock_guard lock(mutex_);
    const auto entry = entries_.find(guest);
    if (entry == entries_.end() || entry->second.is_retired) return false;
    entry.value().is_retired = true;
    shortcuts_.remove(guest);
    std::deque<GuestName>& retired = retired_ ? *retired_ : retired_.emplace();
    retired.push_back(guest);

    // Two at a time, so that the queue shrinks again after names in use have swollen it.
    for (int i = 0; i < 2 && retired.size() > kRetiredLimit; ++i) {
        const auto oldest = entries_.find(retired.front());
        retired.pop_front();
        if (oldest == entries_.end() || !oldest->second.is_retired) continue;
        if (is_in_use(oldest->second.host)) {
            retired.push_back(oldest->first);
        } else {
            erase(oldest);
        }
    }
    return true;
}

void NameTable::erase(Entries::iterator entry) {
    guests_.erase(entry->second.host);
    entries_.erase(entry);
}

}  // namespace goldpipe::host
