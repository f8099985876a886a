// Takes over from a VM's init: furnishes the guest, runs the launcher's job, and reports its end.
#include <fcntl.h>
#include <grp.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <termios.h>

#include <csignal>
#include <filesystem>
#include <thread>

#include "launcher/files/output_file.h"
#include "launcher/guest/serial_port.h"
#include "launcher/process/spawn.h"
#include "launcher/vm_protocol/initramfs_layout.h"
#include "launcher/vm_protocol/job.h"
#include "transport/pipe/multiplexer.h"
#include "transport/pipe/socket.h"
#include "transport/system/log.h"

namespace goldpipe::launcher::vm {
namespace {

namespace fs = std::filesystem;

constexpr const char* kHome = "/run/home";
constexpr const char* kRuntime = "/run/user";
/// A port is named a moment after its driver has loaded.
constexpr std::chrono::seconds kTimeForPorts{20};

Descriptor await_port(const char* name) {
    const auto deadline = std::chrono::steady_clock::now() + kTimeForPorts;
    while (!find_serial_port(name) && std::chrono::steady_clock::now() < deadline)
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
    return open_serial_port(name);
}

void mount_at(const std::string& place, const std::string& source, const char* type,
              unsigned long flags = 0, const char* options = "") {
    fs::create_directories(place);
    if (::mount(source.c_str(), place.c_str(), type, flags, options) != 0)
        throw_errno("the guest cannot mount " + place);
}

void furnish(const Job& job) {
    fs::permissions("/", fs::perms(0755));
    for (const char* const folder : {"/tmp", "/dev/shm"}) mount_at(folder, "tmpfs", "tmpfs");
    mount_at("/dev/pts", "devpts", "devpts");
    for (const char* const folder : {kHome, kRuntime}) {
        fs::create_directories(folder);
        if (::chown(folder, job.user, job.group) != 0 || ::chmod(folder, 0700) != 0)
            throw_errno(folder);
    }
    fs::create_directories("/etc/alternatives");
    for (const auto& [path, target] : job.links) fs::create_symlink(target, path);
    fs::create_symlink("/proc/self/fd", "/dev/fd");
    for (int fd = 0; const char* const name : {"/dev/stdin", "/dev/stdout", "/dev/stderr"})
        fs::create_symlink("fd/" + std::to_string(fd++), name);

    const std::string name = job.user == 0 ? "root" : "guest";
    const std::string group = std::to_string(job.group);
    write_file("/etc/passwd",
               name + "::" + std::to_string(job.user) + ':' + group + "::" + kHome + ":/bin/sh\n");
    write_file("/etc/group", name + "::" + group + ":\n");

    for (std::size_t index = 0; const auto& [path, is_writable] : job.shares) {
        mount_at(path, Share::tag(index++), "9p", is_writable ? 0 : MS_RDONLY,
                 is_writable ? kWritableMount : kReadOnlyMount);
    }

    if (!job.has_gpu) {
        await_port(kPipePortName);
        fs::permissions(*find_serial_port(kPipePortName), fs::perms(0666));
        return;
    }
    for (const char* const node : {"/dev/dri/card0", "/dev/dri/renderD128"})
        fs::permissions(node, fs::perms(0666));
}

/// The reading end, and then the writing end. The program can open either again by /dev/fd.
std::array<Descriptor, 2> make_pipe() {
    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0 || ::fchmod(ends[0], 0666) != 0) throw_errno("pipe");
    return {Descriptor(ends[0]), Descriptor(ends[1])};
}

/// The same for a terminal that changes no byte. Through it Ctrl-C reaches the program's whole job.
std::array<Descriptor, 2> make_terminal() {
    Descriptor master(::open("/dev/ptmx", O_RDWR | O_NOCTTY | O_CLOEXEC));
    termios raw{};
    if (!master || ::unlockpt(master.get()) != 0 || ::tcgetattr(master.get(), &raw) != 0)
        throw_errno("/dev/ptmx");
    ::cfmakeraw(&raw);
    ::tcsetattr(master.get(), TCSANOW, &raw);
    Descriptor slave(::ioctl(master.get(), TIOCGPTPEER, O_RDWR | O_NOCTTY | O_CLOEXEC));
    ::fchmod(slave.get(), 0666);
    return {std::move(master), std::move(slave)};
}

void become_program(const Job& job, const Descriptor& terminal) {
    if (::setsid() < 0 || ::ioctl(terminal.get(), TIOCSCTTY, 0) != 0 ||
        ::setgroups(0, nullptr) != 0 || ::setgid(job.group) != 0 || ::setuid(job.user) != 0 ||
        ::chdir(job.directory.c_str()) != 0)
        throw_errno("cannot become the program");
    std::signal(SIGPIPE, SIG_DFL);
    ::clearenv();
    for (const std::string& variable : job.environment)
        ::putenv(const_cast<char*>(variable.c_str()));
    set_variable("HOME", kHome);
    set_variable("XDG_RUNTIME_DIR", kRuntime);
}

[[noreturn]] void pass_signals(const Descriptor& control, pid_t program,
                               const Descriptor& terminal) {
    while (true) {
        Signal signal{};
        receive_all(control, writable_bytes_of(signal));
        if (signal.is_from_terminal == 0 || ::ioctl(terminal.get(), TIOCSIG, signal.number) != 0)
            ::kill(program, signal.number);
    }
}

/// Three of its threads may block for ever, so it never returns and is never unwound: its frame
/// owns them, and all that they use, until the launcher ends the VM.
[[noreturn]] void run() {
    std::signal(SIGPIPE, SIG_IGN);
    const Descriptor port = await_port(kAgentPortName);
    Multiplexer multiplexer(port);
    std::array<Descriptor, kChannelCount> channels;
    for (Descriptor& channel : channels) {
        auto [near, far] = make_socket_pair();
        channel = std::move(near);
        multiplexer.open(std::move(far));
    }
    const std::thread port_carrier([&] { multiplexer.run(); });

    const Job job = Job::receive(channels[kControl]);
    furnish(job);

    auto input = make_pipe();
    auto output = make_pipe();
    auto errors = make_pipe();
    auto terminal = make_terminal();
    // The other thread takes no lock but malloc's, which fork looks after.
    const pid_t program = spawn(job.command, [&] {
        become_program(job, terminal[1]);
        pass_only_descriptors({input[0].get(),
                               (job.shows_output_on_terminal ? terminal : output)[1].get(),
                               errors[1].get()});
    });
    for (Descriptor* const end : {&input[0], &output[1], &errors[1]}) *end = {};
    send_all(channels[kControl], bytes_of(0));

    const std::thread signal_carrier(
        [&] { pass_signals(channels[kControl], program, terminal[0]); });
    const std::thread input_carrier([&] {
        copy_all(channels[kInput].get(), input[1].get());
        input[1] = {};
    });
    std::array carriers{std::thread([&] { copy_all(output[0].get(), channels[kOutput].get()); }),
                        std::thread([&] { copy_all(terminal[0].get(), channels[kOutput].get()); }),
                        std::thread([&] { copy_all(errors[0].get(), channels[kErrors].get()); })};

    int status = 0;
    while (::wait(&status) != program) {
    }
    ::kill(-1, SIGKILL);
    terminal[1] = {};
    for (std::thread& carrier : carriers) carrier.join();
    ::sync();
    channels[kOutput] = {};
    channels[kErrors] = {};
    send_all(channels[kControl], bytes_of(status));
    while (true) ::pause();
}

}  // namespace
}  // namespace goldpipe::launcher::vm

// NOLINTNEXTLINE(bugprone-exception-escape): the terminate handler reports it.
int main() {
    if (::getpid() != 1) {
        goldpipe::log_line("this is not run by hand: use `goldpipe run --vm`");
        return EXIT_FAILURE;
    }
    // Nothing is unwound, since other threads still use it.
    std::set_terminate([] {
        goldpipe::launcher::report_failure_of([]() -> goldpipe::launcher::ExitStatus { throw; });
        std::_Exit(EXIT_FAILURE);
    });
    goldpipe::launcher::vm::run();
}
