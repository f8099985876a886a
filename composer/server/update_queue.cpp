#include "composer/server/update_queue.h"

#include <set>
#include <stdexcept>

namespace goldpipe::compositor {
namespace {

constexpr int kMostOfAClient = 512;

}  // namespace

void UpdateQueue::add(const wl_client* client, Update update) {
    if (std::ranges::count(entries_, client, &Entry::client) >= kMostOfAClient) {
        throw std::length_error("a client may have 512 commits waiting");
    }
    entries_.push_back({client, ++last_number_, std::move(update)});
    advance();
}

void UpdateQueue::forget(const Surface& surface) {
    entries_.remove_if([&](Entry& entry) {
        std::erase_if(entry.update,
                      [&](const Commit& each) { return each.surface.get() == &surface; });
        return entry.update.empty();
    });
}

bool UpdateQueue::is_ready(Entry& entry) {
    entry.watch.reset();
    for (const Commit& commit : entry.update) {
        if (commit.not_before > deadline_ || commit.surface->shown.awaits_refresh) {
            needs_refresh_ = true;
            return false;
        }
        if (commit.fence.has_signalled()) continue;
        try {
            entry.watch =
                std::make_unique<Watch>(display_, commit.fence.fd(), [this] { advance(); });
        } catch (const std::system_error&) {
            needs_refresh_ = true;  // With no descriptor to spare, it is looked at then.
        }
        return false;
    }
    return true;
}

void UpdateQueue::advance(Clock::time_point deadline) {
    deadline_ = std::max({deadline_, deadline, Clock::now()});
    needs_refresh_ = false;
    std::set<const Surface*> held;
    const auto is_held = [&](const Commit& commit) { return held.contains(commit.surface.get()); };
    for (auto entry = entries_.begin(); entry != entries_.end();) {
        if (std::ranges::any_of(entry->update, is_held) || !is_ready(*entry)) {
            for (const Commit& commit : entry++->update) held.insert(commit.surface.get());
            continue;
        }
        for (Commit& commit : entry->update) {
            const std::shared_ptr<Surface> surface = commit.surface;
            surface->apply(std::move(commit));
        }
        entry = entries_.erase(entry);
    }
    if (needs_refresh_) on_waiting_();
}

bool UpdateQueue::holds_any_up_to(std::uint64_t number, const wl_client* client) const {
    return std::ranges::any_of(entries_, [&](const Entry& entry) {
        return entry.client == client && entry.number <= number;
    });
}

}  // namespace goldpipe::compositor
