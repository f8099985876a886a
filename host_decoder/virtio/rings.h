// The device's end of the virtio-gpu pipe. It maps each ring for a thread of the
// renderer's, and carries the doorbell between the guest's commands and that thread's socket.
#pragma once

#include <poll.h>

#include <deque>
#include <functional>
#include <map>

#include "host_decoder/virtio/heritage.h"
#include "transport/pipe/virtio_gpu_layout.h"

namespace goldpipe::host::virtio {

class Rings {
public:
    using Adopt = std::function<void(Descriptor, const std::shared_ptr<RingMemory>&)>;
    /// The control page, the commands and the replies.
    using Parts = std::array<const Backing*, 3>;

    /// As a PipeCommand names a ring.
    struct Name {
        std::uint32_t context;
        std::uint32_t replies = 0;  ///< The resource of an added ring, or 0 for the context's own.

        // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the 0 in a comparison of orderings.
        auto operator<=>(const Name&) const = default;
    };

    explicit Rings(Heritage& heritage);
    Rings(const Rings&) = delete;
    Rings& operator=(const Rings&) = delete;
    ~Rings();

    // These throw Rejection.
    void open(Name name, const Parts& parts, const Adopt& adopt);
    [[nodiscard]] bool has(Name name) const { return streams_.contains(name); }
    void ring(Name name);
    /// Keeps the command until the host has rung more often than the guest has `heard`.
    void wait(Name name, Command&& command, std::uint32_t heard);

    /// The guest is about to use a part for something else. The renderer goes on with a copy.
    /// An added ring ends with the `resource` of its replies.
    void revoke(std::uint32_t resource, const Backing& part);
    void close(Name name);
    /// Answers every command that is being kept.
    void release_all();
    /// Wakes whichever end has something waiting for it, in case it has missed its ring.
    void nudge();

    /// The guest has stopped, and may reboot and then use its memory for anything.
    void note_stop();
    /// It has, and so the renderer goes by the positions that the rings had at the stop.
    void note_reset();

    /// A descriptor that is readable when carry() has something to do.
    [[nodiscard]] int news() const { return news_.get(); }
    void carry();

private:
    struct Stream {
        std::shared_ptr<RingMemory> memory;
        Parts parts;  ///< Null once they are revoked.
        std::size_t mappings;
        Descriptor socket;
        std::uint32_t rings = 0;
        std::array<std::byte, 2 * sizeof(RingControl)> at_stop{};
    };

    struct Held {
        Name name;
        Command command;
    };

    Stream& find(Name name);
    void revoke(Stream& stream);
    void wake(Name name);
    void release(std::size_t count);

    Heritage& heritage_;
    const Descriptor news_;
    std::map<Name, Stream> streams_;
    std::size_t mappings_ = 0;
    std::deque<Held> held_;     ///< Oldest first.
    std::vector<Name> parked_;  ///< Rings whose waits were answered with no fence.
};

}  // namespace goldpipe::host::virtio
