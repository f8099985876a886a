// The driver's names for the objects that a guest has named, in one namespace.
#pragma once

#include <tsl/robin_map.h>

#include <atomic>
#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "host_decoder/threads/brief_mutex.h"

namespace goldpipe::host {

enum class GuestName : std::uint32_t { kNone = 0 };
enum class HostName : std::uintptr_t { kNone = 0 };  ///< Wide enough for a GLsync.

/// Safe across threads.
///
/// A deleted object is retired rather than forgotten, because GL can still speak of it: a program
/// in use keeps its name, and a query may return a texture that some framebuffer still holds.
class NameTable {
public:
    /// How many retired names are remembered, beside those that are still in use.
    static constexpr std::size_t kRetiredLimit = 1024;

    /// Does nothing if `guest` already names a live object.
    void add(GuestName guest, HostName host);

    /// Each of these gives kNone for a name that it does not have.
    [[nodiscard]] HostName find(GuestName guest) const {
        const HostName host = shortcuts_.find(guest);
        return host != HostName::kNone ? host : look_up(guest, false);
    }
    [[nodiscard]] HostName find_live(GuestName guest) const {
        const HostName host = shortcuts_.find(guest);
        return host != HostName::kNone ? host : look_up(guest, true);
    }
    [[nodiscard]] GuestName find(HostName host) const;

    /// Whether it was live until now.
    bool retire(GuestName guest, const std::function<bool(HostName)>& is_in_use);

private:
    struct Entry {
        HostName host;
        bool is_retired = false;
    };

    using Entries = tsl::robin_map<GuestName, Entry>;

    /// Syncs are pointers, whose low bits are all the same. Names that count up stay side by side.
    struct Mixed {
        std::size_t operator()(HostName host) const {
            const auto bits = static_cast<std::uintptr_t>(host);
            return bits + (bits >> 5);
        }
    };

    /// Live names, each at the place that its low bits give, unless another has that. Any thread
    /// may read them with no lock. A change needs the table's.
    class Shortcuts {
    public:
        [[nodiscard]] HostName find(GuestName guest) const {
            const Places* const places = current_.load(std::memory_order_acquire);
            if (places == nullptr) return HostName::kNone;
            const std::uint64_t pair = places->of(guest).load(std::memory_order_acquire);
            return pair >> 32 == static_cast<std::uint32_t>(guest)
                       ? HostName{static_cast<std::uint32_t>(pair)}
                       : HostName::kNone;
        }
        /// There are `count` names in all.
        void add(GuestName guest, HostName host, std::size_t count);
        void remove(GuestName guest);

    private:
        struct Places {
            [[nodiscard]] std::atomic<std::uint64_t>& of(GuestName guest) const {
                return pairs[static_cast<std::uint32_t>(guest) & (pairs.size() - 1)];
            }
            mutable std::vector<std::atomic<std::uint64_t>> pairs;
            std::unique_ptr<Places> outgrown;  ///< A reader may still be there.
        };

        std::atomic<const Places*> current_ = nullptr;
        std::unique_ptr<Places> places_;
    };

    [[nodiscard]] HostName look_up(GuestName guest, bool must_live) const;
    /// It is retired, and so has no shortcut.
    void erase(Entries::iterator entry);

    mutable Shortcuts shortcuts_;
    mutable BriefMutex mutex_;
    Entries entries_;
    tsl::robin_map<HostName, GuestName, Mixed> guests_;
    /// Even an empty one allocates, and most tables never retire a name.
    std::optional<std::deque<GuestName>> retired_;
};

}  // namespace goldpipe::host
