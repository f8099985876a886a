#include "gralloc_goldfish/gralloc/registry.h"

#include <fcntl.h>

#include "transport/guest/per_process.h"
#include "transport/guest/route.h"

namespace goldpipe::android {

Registry& Registry::instance() {
    return per_process<Registry>();
}

/// Two handles of one buffer share its memory, as they would on a device.
std::shared_ptr<Buffer> Registry::open(const wire::BufferKey& key) {
    for (const auto& [handle, entry] : entries_) {
        if (entry.buffer->facts.key == key) return entry.buffer;
    }
    return std::make_shared<Buffer>(key);
}

buffer_handle_t Registry::allocate(const wire::BufferShape& shape, bool outlives_process) {
    auto allocation = std::make_unique<Allocation>();
    Handle& handle = allocation->handle;
    std::tie(handle.key, allocation->anchor) =
        guest::connect()->anchor_buffer(shape, outlives_process);
    require(handle.key != wire::BufferKey{}, ENOMEM);
    handle.anchor = allocation->anchor.get();

    auto buffer = std::make_shared<Buffer>(handle.key);
    const std::lock_guard lock(mutex_);
    entries_[&handle.header] = {std::move(buffer), std::move(allocation)};
    return &handle.header;
}

void Registry::free(buffer_handle_t handle) {
    const std::lock_guard lock(mutex_);
    const auto entry = entries_.find(handle);
    require(entry != entries_.end() && entry->second.allocation);
    entries_.erase(entry);
}

void Registry::add(buffer_handle_t handle) {
    const Handle* const own = Handle::from(handle);
    require(own != nullptr && ::fcntl(own->anchor, F_GETFD) >= 0);
    const std::lock_guard lock(mutex_);
    std::shared_ptr<Buffer> buffer = open(own->key);
    Entry& entry = entries_[handle];
    entry.buffer = std::move(buffer);
    ++entry.registrations;
}

void Registry::remove(buffer_handle_t handle) {
    const std::lock_guard lock(mutex_);
    const auto entry = entries_.find(handle);
    require(entry != entries_.end() && entry->second.registrations > 0);
    if (--entry->second.registrations == 0 && !entry->second.allocation) entries_.erase(entry);
}

std::shared_ptr<Buffer> Registry::find(buffer_handle_t handle) {
    const std::lock_guard lock(mutex_);
    const auto entry = entries_.find(handle);
    require(entry != entries_.end());
    return entry->second.buffer;
}

}  // namespace goldpipe::android
