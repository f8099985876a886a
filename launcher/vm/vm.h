// A run's QEMU guest.
#pragma once

#include "host_decoder/public/gpu_estate.h"
#include "launcher/options/session_options.h"
#include "launcher/process/programs.h"
#include "launcher/renderer/link.h"
#include "launcher/vm/boot_files.h"
#include "launcher/vm_protocol/job.h"
#include "transport/system/mapping.h"

namespace goldpipe::launcher {

class Vm {
public:
    /// Throws if QEMU, the kernel or the program is missing.
    Vm(const SessionOptions& options, const PrivateFolder& folder);

    /// Returns a child that behaves as the program would, if it ran on the host.
    pid_t start(RendererLink& renderer, GpuMode mode, const Environment& environment,
                const InheritedSignals& signals);

    /// Throws unless the guest's device can take another renderer.
    void note_lost_renderer(ExitStatus status);
    /// Gives the device to the next one, if it is waiting for that.
    void offer(RendererLink& renderer);

    /// The one that the guest came to use.
    [[nodiscard]] Transport transport() const { return transport_; }

private:
    ExitStatus boot(const Descriptor& gpu, const Descriptor& serial, GpuMode mode,
                    const InheritedSignals& signals);

    const SessionOptions& options_;
    const PrivateFolder& folder_;
    const std::string qemu_;
    const vm::Kernel kernel_;
    vm::Job job_;
    std::optional<host::GpuEstate> estate_;  ///< None with a host service, which may be too old.
    bool needs_renderer_ = false;
    /// The child chooses it.
    const Mapping shared_{sizeof(Transport),
                          create_shared_memory("goldpipe-vm", sizeof(Transport))};
    Transport& transport_ = *reinterpret_cast<Transport*>(shared_.bytes().data());
};

}  // namespace goldpipe::launcher
