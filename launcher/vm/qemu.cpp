#include "launcher/vm/qemu.h"

#include <algorithm>
#include <fstream>
#include <iterator>

#include "launcher/process/spawn.h"
#include "launcher/vm_protocol/initramfs_layout.h"
#include "transport/pipe/multiplexer.h"
#include "transport/system/installation.h"

namespace goldpipe::launcher::vm {
namespace {

constexpr const char* kQemu = "qemu-system-x86_64";

/// As the value of a property, in which a comma would start the next.
std::string escaped(std::string_view text) {
    std::string value;
    for (const char each : text) value.append(each == ',' ? 2 : 1, each);
    return value;
}

/// Some clouds have a /dev/kvm with no help from the CPU (PVM), on which a stock kernel never
/// boots.
bool can_use_kvm() {
    std::ifstream cpus("/proc/cpuinfo");
    return ::access("/dev/kvm", R_OK | W_OK) == 0 &&
           std::any_of(std::istream_iterator<std::string>(cpus), {},
                       [](const std::string& word) { return word == "vmx" || word == "svm"; });
}

/// Self-checks, hardening and tracing, which take an emulated CPU a quarter of its boot. And a
/// clock that the kernel mistrusts would make every reading of it a system call.
constexpr const char* kForEmulation =
    "tsc=reliable no_timer_check cryptomgr.notests rodata=off init_on_alloc=0 audit=0 "
    "lsm=capability noreplace-smp "
    "initcall_blacklist=tracer_init_tracefs,trace_eval_init,crypto_kdf108_init,slab_sysfs_init ";

std::string kernel_line(const VmOptions& options, GpuMode mode, bool has_kvm) {
    std::string line = "qemu=1 qemu.gles=" + std::to_string(static_cast<int>(mode)) + " panic=-1 " +
                       (has_kvm ? "" : kForEmulation);
    if (options.shows_console) return line + kConsoleVariable + "=1 console=tty0 console=ttyS0";
    return line + "quiet console=ttyS0";
}

}  // namespace

std::string find_qemu(const std::optional<std::string>& wanted) {
    auto found = find_program(wanted.value_or(installation_root() / "vm" / kQemu));
    if (!found && !wanted) found = find_program(kQemu);
    if (found) return *found;
    throw std::runtime_error("--vm cannot find " + wanted.value_or(kQemu) +
                             ": install the package qemu-system-x86");
}

std::vector<std::string> qemu_options(const VmOptions& options, const BootFiles& files,
                                      const Job& job, GpuMode mode) {
    std::vector<std::string> words{"-nodefaults", "-no-user-config", "-no-reboot"};
    const auto add = [&](const char* option, const std::string& value) {
        words.insert(words.end(), {option, value});
    };
    const auto add_socket = [&](const std::string& id, int fd) {
        add("-chardev", "socket,id=" + id + ",fd=" + std::to_string(fd));
    };
    const auto add_share = [&](const std::string& tag, const Share& share) {
        add("-fsdev", "local,id=" + tag + ",security_model=none,multidevs=remap,readonly=" +
                          (share.is_writable ? "off" : "on") + ",path=" + escaped(share.path));
        add("-device", "virtio-9p-pci,fsdev=" + tag + ",mount_tag=" + tag);
    };

    // Emulated, the plainest CPU is the fastest by far.
    const bool has_kvm = !options.avoids_kvm && can_use_kvm();
    add("-cpu", has_kvm ? "host" : "qemu64");
    // Unless two CPUs could run at once, TCG makes a locked instruction a plain load and store. The
    // renderer does run beside the guest, and the rings and virtqueues would then lose wake-ups.
    const unsigned most_cpus = std::max(options.cpus, has_kvm ? 1U : 2U);
    add("-accel", has_kvm ? "kvm" : "tcg,thread=multi");
    add("-smp", std::to_string(options.cpus) + ",maxcpus=" + std::to_string(most_cpus));
    add("-machine", "q35,memory-backend=memory,sata=off,smbus=off,i8042=off");
    add("-object",
        "memory-backend-memfd,id=memory,share=on,size=" + std::to_string(options.mebibytes) + 'M');
    add("-nic", "none");
    add("-display", "none");
    add("-kernel", files.kernel);
    add("-initrd", files.initramfs);
    add("-append", kernel_line(options, mode, has_kvm));

    add_socket("console", kConsoleFd);
    add("-serial", "chardev:console");
    add_socket("agent", kAgentFd);
    add("-device", "virtio-serial-pci,max_ports=3");
    add("-device", std::string("virtserialport,chardev=agent,name=") + kAgentPortName);
    add_socket("pipe", kPipeFd);
    add("-device", job.has_gpu ? "vhost-user-gpu-pci,chardev=pipe"
                               : std::string("virtserialport,chardev=pipe,name=") + kPipePortName);

    add_share(kUsrTag, {"/usr"});
    for (std::size_t index = 0; const Share& share : job.shares)
        add_share(Share::tag(index++), share);
    return words;
}

}  // namespace goldpipe::launcher::vm
