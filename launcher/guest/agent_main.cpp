// Takes over from a VM's init: furnishes the guest, runs the launcher's job, and reports its end.
#include <fcntl.h>
#include <grp.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <termios.h>

#include <csignal>
#include <thread>

#include "launcher/files/output_file.h"
#include "launcher/guest/furniture.h"
#include "launcher/guest/input_devices.h"
#include "launcher/guest/serial_port.h"
#include "launcher/process/spawn.h"
#include "launcher/vm_protocol/job.h"
#include "transport/pipe/multiplexer.h"
#include "transport/pipe/socket.h"
#include "transport/system/log.h"

namespace goldpipe::launcher::vm {
namespace {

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
    // There is no service of seats, and the devices are everybody's.
    ::setenv("LIBSEAT_BACKEND", "builtin", 0);
    ::setenv("SEATD_VTBOUND", "0", 0);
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

/// Four of its threads may block for ever, so it never returns and is never unwound: its frame
/// owns them, and all that they use, until the launcher ends the VM.
[[noreturn]] void run() {
    std::signal(SIGPIPE, SIG_IGN);
    const Descriptor port = await_serial_port(kAgentPortName);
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
    // A kernel of the user's choosing may have no uinput.
    std::optional<InputDevices> devices;
    if (job.has_gpu && ::access("/dev/uinput", F_OK) == 0) announce(devices.emplace());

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
    const std::thread event_carrier([&] {
        if (devices) devices->feed_from(kRenderNode);
    });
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
