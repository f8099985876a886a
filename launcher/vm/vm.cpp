#include "launcher/vm/vm.h"

#include <sys/prctl.h>

#include <utility>

#include "launcher/process/spawn.h"
#include "launcher/vm/plan.h"
#include "launcher/vm/qemu.h"
#include "launcher/vm/stand_in.h"
#include "transport/pipe/errors.h"

namespace goldpipe::launcher {

Vm::Vm(const SessionOptions& options, const PrivateFolder& folder)
    : options_(options),
      folder_(folder),
      qemu_(vm::find_qemu(options.vm.qemu)),
      kernel_(vm::Kernel::find(options.vm.kernel_root)),
      job_(vm::plan_job(options.command, options.vm.drives_kms)) {
    transport_ = options.transport.value_or(Transport::kVirtioGpu);
}

pid_t Vm::start(RendererLink& renderer, GpuMode mode, const Environment& environment,
                const InheritedSignals& signals) {
    for (const auto& [name, value] : environment) {
        if (!value.empty()) job_.environment.emplace_back(name).append("=").append(value);
    }
    std::array ends = make_socket_pair();
    const Descriptor& gpu = ends[0];
    if (!options_.connect) ends[1] = estate_.emplace(std::exchange(ends[1], {})).bequeath();
    renderer.send({host::Request::Kind::kAttachGpu}, std::exchange(ends[1], {}));
    const Descriptor serial = renderer.attach(host::Request::Kind::kAttachSerial);
    return fork_worker({gpu.get(), serial.get()}, [&] {
        ::prctl(PR_SET_PDEATHSIG, SIGKILL);
        return boot(gpu, serial, mode, signals);
    });
}

void Vm::note_lost_renderer(ExitStatus status) {
    if (!estate_ || transport_ != Transport::kVirtioGpu)
        throw std::runtime_error("the renderer " + status.describe() +
                                 ", and a VM on virtio-serial cannot take another");
    needs_renderer_ = true;
}

void Vm::offer(RendererLink& renderer) {
    try {
        if (needs_renderer_) renderer.send({host::Request::Kind::kAttachGpu}, estate_->bequeath());
        needs_renderer_ = false;
    } catch (const PipeClosed&) {
        // That one has died too.
    }
}

ExitStatus Vm::boot(const Descriptor& gpu, const Descriptor& serial, GpuMode mode,
                    const InheritedSignals& signals) {
    const vm::BootFiles files(kernel_, folder_.path(), signals);
    vm::Console console;
    const auto try_transport = [&] {
        job_.has_gpu = transport_ == Transport::kVirtioGpu;
        std::vector<std::string> command = vm::qemu_options(options_.vm, files, job_, mode);
        command.insert(command.begin(), qemu_);
        return vm::stand_in_for(job_, command, job_.has_gpu ? gpu : serial,
                                std::chrono::seconds(options_.vm.boot_seconds), console);
    };

    try {
        try {
            return try_transport();
        } catch (const vm::NoBoot&) {
            console.catch_up();
            if (options_.transport ||
                console.text.find("-device vhost-user-gpu") == std::string::npos)
                throw;
        }
        log_line(
            "using virtio-serial, which is slower and has no virgl: this QEMU refuses a vhost-user "
            "GPU "
            "(without KVM it takes QEMU 10)");
        transport_ = Transport::kVirtioSerial;
        return try_transport();
    } catch (const std::exception&) {
        console.log_last_lines();
        throw;
    }
}

}  // namespace goldpipe::launcher
