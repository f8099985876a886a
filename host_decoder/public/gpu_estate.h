// What lets a VM's GPU device outlive its renderer. QEMU never connects to a device again, so the
// renderer's parent keeps the VMM's socket and two places that only the device understands. It
// gives each renderer all of them, in place of that socket.
#pragma once

#include <array>

#include "transport/pipe/socket.h"
#include "transport/system/mapping.h"

namespace goldpipe::host {

class GpuEstate {
public:
    /// It starts a bequest, as if it were a vhost-user message with no body. A byte then comes with
    /// each descriptor: the VMM's socket, the ledger, and the two ends of the safe.
    static constexpr std::array<std::uint32_t, 3> kHeader{0x646c6f67, 1, 0};
    static constexpr std::size_t kLedgerSize = std::size_t{4} << 20;

    explicit GpuEstate(Descriptor vmm) : vmm_(std::move(vmm)) {}

    /// For Request::Kind::kAttachGpu.
    [[nodiscard]] Descriptor bequeath() {
        auto [near, far] = make_socket_pair();
        send_all(near, bytes_of(kHeader));
        for (const Descriptor* const each : {&vmm_, &ledger_, &safe_[0], &safe_[1]})
            send_all(near, bytes_of(std::byte{}), *each);
        line_ = std::move(near);
        return std::move(far);
    }

private:
    const Descriptor vmm_;
    const Descriptor ledger_ = create_shared_memory("goldpipe-ledger", kLedgerSize);
    const std::array<Descriptor, 2> safe_ = make_socket_pair();
    Descriptor line_;  ///< The device stops when this closes.
};

}  // namespace goldpipe::host
