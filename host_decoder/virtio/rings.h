// The device's end of the virtio-gpu pipe. It maps each context's ring for a thread of the
// renderer's, and carries the doorbell between the guest's commands and that thread's socket.
#pragma once

#include <poll.h>

#include <deque>
#include <functional>
#include <map>

#include "host_decoder/virtio/command.h"
#include "transport/pipe/virtio_gpu_layout.h"

namespace goldpipe::host::virtio {

class Rings {
public:
    using Adopt = std::function<void(Descriptor, const std::shared_ptr<RingMemory>&)>;
    /// The control page, the commands and the replies.
    using Parts = std::array<const Backing*, 3>;

    explicit Rings(Adopt adopt);
    Rings(const Rings&) = delete;
    Rings& operator=(const Rings&) = delete;
    ~Rings();

    // These throw Rejection.
    void open(std::uint32_t context, const Parts& parts);
    void ring(std::uint32_t context);
    /// Keeps the command until the host has rung more often than the guest has `heard`.
    void wait(Command&& command, std::uint32_t heard);

    /// The guest is about to use a part for something else. The renderer goes on with a copy.
    void revoke(const Backing& part);
    void close(std::uint32_t context);
    /// Answers every command that is being kept.
    void release_all();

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
    };

    Stream& find(std::uint32_t context);
    void revoke(Stream& stream);
    void wake(std::uint32_t context);
    void release(std::size_t count);

    const Adopt adopt_;
    const Descriptor news_;
    std::map<std::uint32_t, Stream> streams_;
    std::size_t mappings_ = 0;
    std::deque<Command> held_;           ///< Oldest first.
    std::vector<std::uint32_t> parked_;  ///< Contexts whose waits were answered with no fence.
};

}  // namespace goldpipe::host::virtio
