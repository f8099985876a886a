// The driver's names for the objects that a guest has named, in one namespace.
#pragma once

#include <tsl/robin_map.h>

#include <cstdint>
#include <deque>
#include <functional>
#include <mutex>
#include <optional>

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

    [[nodiscard]] std::optional<HostName> find(GuestName guest) const;
    [[nodiscard]] std::optional<HostName> find_live(GuestName guest) const;
    [[nodiscard]] GuestName find(HostName host) const;

    /// Returns the object, if it was live until now.
    std::optional<HostName> retire(GuestName guest, const std::function<bool(HostName)>& is_in_use);

private:
    struct Entry {
        HostName host;
        bool is_retired = false;
    };

    void erase(GuestName guest);

    mutable BriefMutex mutex_;
    tsl::robin_map<GuestName, Entry> entries_;
    tsl::robin_pg_map<HostName, GuestName> guests_;  ///< Of prime size, since syncs are pointers.
    std::deque<GuestName> retired_;
};

}  // namespace goldpipe::host
