// A split virtqueue (virtio 1.2, section 2.7). The guest writes all of it, so each word is read
// once.
#pragma once

#include <optional>

#include "host_decoder/virtio/guest_memory.h"
#include "host_decoder/virtio/ledger.h"

namespace goldpipe::host::virtio {

/// One chain of descriptors.
struct Chain {
    std::uint16_t head;
    std::vector<std::byte> input;  ///< A private copy of what the device may read.
    Backing output;
};

class Virtqueue {
public:
    /// What the VMM has said of it. The addresses are its own.
    struct Setup {
        std::uint32_t size = 0;
        std::uint64_t descriptors = 0;
        std::uint64_t used = 0;
        std::uint64_t available = 0;
        bool has_event_index = false;
    };

    /// It goes on from the place that the ledger has. Throws ProtocolError.
    Virtqueue(std::shared_ptr<const GuestMemory> memory, const Setup& setup, Ledger::Queue& ledger);

    /// Those that a device which has died took, and never gave back.
    std::vector<Chain> take_orphans();

    /// The next good chain. A bad one is logged, and given back with nothing written.
    std::optional<Chain> take();
    void give_back(const Chain& chain, std::span<const std::byte> answer);
    /// Whether the guest is to be interrupted for what has been given back since the last call.
    /// If it `distrusts` the guest's wish to be left alone, which an emulated CPU may have stored
    /// too late, then also for what the guest has not been interrupted for before.
    bool needs_interrupt(bool distrusts);

private:
    void follow(Chain& chain) const;

    std::shared_ptr<const GuestMemory> memory_;
    Setup setup_;
    Ledger::Queue& ledger_;
    std::span<std::byte> descriptors_;
    std::uint16_t* available_;  ///< Flags, index, the ring, and the used event.
    std::uint16_t* used_;       ///< Flags, index, the ring, and the available event.
    std::uint16_t next_available_;
    std::uint16_t next_used_;
    std::uint16_t announced_;
    bool owes_interrupt_ = false;
};

}  // namespace goldpipe::host::virtio
