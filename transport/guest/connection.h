// A process's one connection to its renderer, which the driver, gralloc and the composer's client
// all use. It owns the process's key, its streams, their timelines and the fence relay. All that
// the process has made on the host is lost with it, and the next use then starts another.
#pragma once

#include "transport/guest/fence_relay.h"
#include "transport/guest/open_lines.h"
#include "transport/guest/stream.h"
#include "transport/guest/trunk.h"
#include "transport/system/mapping.h"

namespace goldpipe::guest {

enum class Route { kHost, kSoftware };

/// Memory that the host maps too.
struct SharedRegion {
    wire::RegionKey key;
    Mapping memory;
    /// The host keeps the region for as long as this is open, and after that if a buffer has it.
    std::shared_ptr<Stream> anchor;
};

/// Any thread may call anything. Whatever opens a stream throws PipeClosed if the host has gone,
/// and std::system_error if either end is short of what that takes.
class Connection : public std::enable_shared_from_this<Connection> {
    struct Process;

    OpenLines lines_;
    std::mutex opening_;  ///< Guards the trunk. Only those who need a new line wait for it.
    Trunk trunk_;

public:
    /// The one that is open, or else a new one. To the host, a forked child is a process of its
    /// own.
    static std::shared_ptr<Connection> current(
        Route route, std::chrono::milliseconds timeout = wire::kHandshakeTimeout);
    /// Null unless one is open.
    static std::shared_ptr<Connection> if_open(Route route);

    Connection(const client::Destination& destination, std::chrono::milliseconds timeout);

    /// A stream that is held by nothing but what is `inevitable`. It is flushed, and kept for the
    /// next borrower, when its last owner lets go. No context may be current on it then.
    std::shared_ptr<Stream> borrow(const Holds& inevitable = {});
    /// A stream for the caller alone, which closes when its last owner lets go.
    std::shared_ptr<Stream> open(client::Traffic traffic);
    /// A new colour buffer, which lives until the last copy of the descriptor closes. Unless it
    /// `outlives_process`, it may also go when this process does.
    std::pair<wire::BufferKey, Descriptor> anchor_buffer(const wire::BufferShape& shape,
                                                         bool outlives_process);

    [[nodiscard]] bool knows(Op op) const { return trunk_.knows(op); }
    /// The render node that it goes through, if it is a VM's GPU device.
    [[nodiscard]] const Descriptor* device() const {
        return trunk_.is_device() ? &trunk_.lifeline() : nullptr;
    }
    /// Whether the host's files are the guest's too, as far as the pipe can tell.
    [[nodiscard]] bool shares_kernel() const { return trunk_.passes_descriptors(); }
    /// A socket that may lead to another machine has none.
    [[nodiscard]] bool has_regions() const {
        return knows(Op::kShareRegion) && (trunk_.passes_descriptors() || trunk_.is_device());
    }
    /// Zeroed. Empty if there is no room for it.
    std::optional<SharedRegion> share_region(std::uint64_t size) { return share(size, false); }
    /// The same for one that only saves copies, and so does not count as the guest's memory.
    std::optional<SharedRegion> share_stage(std::uint64_t size) {
        return has_stages() ? share(size, true) : std::nullopt;
    }
    [[nodiscard]] bool has_stages() const { return has_regions() && knows(Op::kShareStage); }

    /// Closes the idle streams, but for a few. For when a thread has done with them.
    void trim();
    /// Lets go of every thread and descriptor that it can do without, and then expects no use.
    void rest();
    /// The program may close the descriptors, so they are checked before the next use.
    void expect_no_use() { is_resting_ = true; }

    void lose() { lines_.lose(); }
    [[nodiscard]] bool is_lost() const { return lines_.is_lost(); }

    const std::shared_ptr<Timelines> timelines;
    FenceRelay fences;

private:
    struct Idle {
        std::uint64_t number;  ///< The lowest is lent first. It may not pass through the trunk.
        std::unique_ptr<Stream> stream;
    };

    std::optional<SharedRegion> share(std::uint64_t size, bool is_stage);
    client::Line branch(client::Traffic traffic);
    void take_back(Idle idle) noexcept;
    /// Closes all but the first `count`, and those that are held.
    void keep_idle(std::size_t count);

    const std::shared_ptr<Timeline> first_timeline_ = timelines->make();
    std::mutex mutex_;        ///< Guards the next two. Nothing waits for the host under it.
    std::vector<Idle> idle_;  ///< By number.
    std::uint64_t last_number_ = 0;
    std::atomic<bool> is_resting_ = false;
    bool is_inherited_ = false;
};

}  // namespace goldpipe::guest
