// Keeps the ledger's account of the device's objects, and knows which are a dead device's.
#pragma once

#include "host_decoder/virtio/command.h"
#include "host_decoder/virtio/ledger.h"

namespace goldpipe::host::virtio {

/// The command is about something that went with the last renderer. That is no fault of the
/// guest's, so it is answered as if it had worked.
struct Lost : Rejection {
    Lost() : Rejection("it went with the last renderer") {}
};

class Heritage {
public:
    explicit Heritage(Ledger::Objects& objects) : ledger(objects) {}

    void note_picture(const virtio_gpu_resource_create_2d& request);
    void note_backing(std::uint32_t resource, const Backing& backing);
    void note_end(std::uint32_t resource);

    void note_ring(const Backing& control_page);
    void forget_ring(const Backing& control_page);
    /// Tells the guest that all of the ledger's rings have closed.
    void close_rings(const GuestMemory& memory);

    /// The guest has reset the device.
    void clear();

    Ledger::Objects& ledger;

private:
    /// Null if there is none.
    Ledger::Picture* find_picture(std::uint32_t resource);
};

}  // namespace goldpipe::host::virtio
