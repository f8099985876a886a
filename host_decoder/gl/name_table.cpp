#include "host_decoder/gl/name_table.h"

namespace goldpipe::host {

void NameTable::add(GuestName guest, HostName host) {
    if (guest == GuestName::kNone || host == HostName::kNone) return;
    const std::lock_guard lock(mutex_);
    if (const auto old = entries_.find(guest); old != entries_.end()) {
        if (!old->second.is_retired) return;
        erase(guest);
    }
    // The driver has used a name again, so whatever had it before is truly gone.
    if (const auto old = guests_.find(host); old != guests_.end()) erase(old->second);
    entries_.emplace(guest, Entry{host});
    guests_.emplace(host, guest);
}

std::optional<HostName> NameTable::find(GuestName guest) const {
    const std::lock_guard lock(mutex_);
    const auto entry = entries_.find(guest);
    if (entry == entries_.end()) return std::nullopt;
    return entry->second.host;
}

std::optional<HostName> NameTable::find_live(GuestName guest) const {
    const std::lock_guard lock(mutex_);
    const auto entry = entries_.find(guest);
    if (entry == entries_.end() || entry->second.is_retired) return std::nullopt;
    return entry->second.host;
}

GuestName NameTable::find(HostName host) const {
    const std::lock_guard lock(mutex_);
    const auto entry = guests_.find(host);
    return entry == guests_.end() ? GuestName::kNone : entry->second;
}

std::optional<HostName> NameTable::retire(GuestName guest,
                                          const std::function<bool(HostName)>& is_in_use) {
    const std::lock_guard lock(mutex_);
    const auto entry = entries_.find(guest);
    if (entry == entries_.end() || entry->second.is_retired) return std::nullopt;
    const HostName host = entry->second.host;
    entry.value().is_retired = true;
    retired_.push_back(guest);

    // Two at a time, so that the queue shrinks again after names in use have swollen it.
    for (int i = 0; i < 2 && retired_.size() > kRetiredLimit; ++i) {
        const auto oldest = entries_.find(retired_.front());
        retired_.pop_front();
        if (oldest == entries_.end() || !oldest->second.is_retired) continue;
        if (is_in_use(oldest->second.host)) {
            retired_.push_back(oldest->first);
        } else {
            erase(oldest->first);
        }
    }
    return host;
}

void NameTable::erase(GuestName guest) {
    const auto entry = entries_.find(guest);
    if (entry == entries_.end()) return;
    guests_.erase(entry->second.host);
    entries_.erase(entry);
}

}  // namespace goldpipe::host
