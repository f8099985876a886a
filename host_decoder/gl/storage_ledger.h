// The GPU memory that buffers, textures and renderbuffers hold, image by image.
#pragma once

#include <tsl/robin_map.h>

#include <mutex>
#include <vector>

#include "host_decoder/gl/brief_mutex.h"
#include "host_decoder/limits/quota.h"
#include "transport/api/object_kind.h"

namespace goldpipe::host {

/// Safe across threads.
class StorageLedger {
public:
    /// In place of an image's number: all that the object has.
    static constexpr std::uint32_t kWhole = ~0U;

    /// It takes the place of what that image held before.
    void enter(ObjectKind kind, std::uint32_t name, std::uint32_t image, Charge charge) {
        const std::lock_guard lock(mutex_);
        Account& account = accounts_.try_emplace(key(kind, name)).first.value();
        std::erase_if(account.others,
                      [&](const Entry& each) { return image == kWhole || each.first == image; });
        if (!account.first || image == kWhole || account.first->first == image) {
            account.first.emplace(image, std::move(charge));
        } else {
            account.others.emplace_back(image, std::move(charge));
        }
    }

    /// What enter() would give back.
    std::uint64_t held(ObjectKind kind, std::uint32_t name, std::uint32_t image) {
        const std::lock_guard lock(mutex_);
        const auto found = accounts_.find(key(kind, name));
        if (found == accounts_.end()) return 0;
        const auto part = [image](const Entry& each) {
            return image == kWhole || each.first == image ? each.second.amount() : 0;
        };
        std::uint64_t total = found->second.first ? part(*found->second.first) : 0;
        for (const Entry& each : found->second.others) total += part(each);
        return total;
    }

    void close(ObjectKind kind, std::uint32_t name) {
        const std::lock_guard lock(mutex_);
        accounts_.erase(key(kind, name));
    }

private:
    using Entry = std::pair<std::uint32_t, Charge>;

    /// Most objects have one image, which then costs no allocation.
    struct Account {
        std::optional<Entry> first;
        std::vector<Entry> others;
    };

    static std::uint64_t key(ObjectKind kind, std::uint32_t name) {
        return std::uint64_t{name} * kObjectKindCount + static_cast<std::uint64_t>(kind);
    }

    BriefMutex mutex_;
    tsl::robin_pg_map<std::uint64_t, Account> accounts_;
};

}  // namespace goldpipe::host
