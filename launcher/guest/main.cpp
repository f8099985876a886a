// goldpipe-guest: inside a VM, runs a program and a composer on the host's renderer.
#include <fcntl.h>

#include <iostream>

#include "launcher/guest/serial_port.h"
#include "launcher/process/programs.h"
#include "launcher/process/spawn.h"
#include "transport/pipe/multiplexer.h"
#include "transport/pipe/socket.h"
#include "transport/pipe/virtio_gpu_pipe.h"
#include "transport/properties/driver_choice.h"
#include "transport/system/meeting_place.h"
#include "transport/wire/handshake.h"

namespace goldpipe::launcher {
namespace {

constexpr const char* kUsage =
    "Usage: goldpipe-guest [--x11 composer|host] [--] PROGRAM [ARG...]\n"
    "Inside a VM, runs PROGRAM and a composer on the host's GPU, and exits with its status.\n";

/// The port takes one opener, so all of a user's programs share one relay. It stays until the
/// guest stops, since the host numbers the port's channels only once.
Address start_serial_relay() {
    const MeetingPlace place("serial");
    Address address{Transport::kUnix, place.socket_path};
    try {
        connect_to(address, wire::kHandshakeTimeout);
        return address;
    } catch (const std::system_error&) {
        ::unlink(address.location.c_str());
    }
    const Descriptor port = open_serial_port(kPipePortName);
    const Listener listener = listen_on(address);
    fork_worker({port.get(), listener.socket.get()}, [&] {
        if (::daemon(0, 0) != 0) throw_errno("daemon");
        std::signal(SIGPIPE, SIG_IGN);
        allow_many_descriptors();
        Multiplexer(port).run(listener.socket);
        return ExitStatus::from_code(0);
    });
    return address;
}

/// The relay takes its sockets in turn, so what was sent before an exchange has arrived after it.
void drain_relay(const Address& relay) {
    try {
        wire::greet_host(connect_to(relay, wire::kHandshakeTimeout), {});
    } catch (const std::runtime_error&) {
        // There is no host to wait for.
    }
}

/// As an emulator's init does, it makes the kernel's qemu.gles the guest's own.
Properties load_properties(Environment& environment) {
    Properties properties = Properties::load();
    std::string lines;
    const auto set_if_unset = [&](const std::string& key, const std::string& value) {
        if (properties.get(key)) return;
        properties.set(key, value, "goldpipe-guest");
        lines.append(key).append("=").append(value).append("\n");
    };
    set_if_unset("ro.kernel.qemu", "1");
    set_if_unset("qemu.gles", properties.get("ro.kernel.qemu.gles").value_or("1"));
    const char* const given = std::getenv(kPropertiesVariable);
    environment[kPropertiesVariable] = lines + (given != nullptr ? given : "");
    return properties;
}

/// Takes the option off the front of the command, if it is there.
std::optional<X11Mode> take_x11_option(std::vector<std::string>& command) {
    if (command.empty() || command.front() != "--x11") return std::nullopt;
    for (const X11Mode mode : {X11Mode::kComposer, X11Mode::kHost}) {
        if (command.size() < 2 || command[1] != to_string(mode)) continue;
        command.erase(command.begin(), command.begin() + 2);
        return mode;
    }
    throw Failure(kUsageError, "--x11 takes composer or host");
}

ExitStatus run(std::vector<std::string> command) {
    const X11Mode x11 = choose_x11_mode(take_x11_option(command));
    const std::string first = command.empty() ? "" : command.front();
    if (first == "--help" || first == "-h" || first == "--version") {
        std::cout << (first == "--version" ? "goldpipe " GOLDPIPE_VERSION "\n" : kUsage);
        return ExitStatus::from_code(0);
    }
    if (first == "--") command.erase(command.begin());
    if (command.empty() || (first != "--" && first.starts_with('-')))
        throw Failure(kUsageError, "a program is needed: goldpipe-guest -- PROGRAM");

    Environment environment;
    std::optional<Address> relay;
    if (choose_driver(load_properties(environment)).mode != GpuMode::kSoftware &&
        std::getenv(kAddressVariable) == nullptr) {
        if (const auto node = virtio::find_render_node()) {
            environment[kAddressVariable] = to_string(Address{Transport::kVirtioGpu, *node});
        } else if (find_serial_port(kPipePortName)) {
            environment[kAddressVariable] = to_string(relay.emplace(start_serial_relay()));
        }
    }

    return supervise([&](const Front& front, const PrivateFolder& folder) {
        Programs programs(front, folder);
        Companion none;
        const ExitStatus status = programs.follow(programs.start(command, environment, x11), none);
        programs.end_all_except({});
        if (relay) drain_relay(*relay);
        return status;
    });
}

}  // namespace
}  // namespace goldpipe::launcher

int main(int argc, char** argv) {
    using namespace goldpipe::launcher;
    reserve_standard_descriptors();
    report_failure_of([&] { return run({argv + 1, argv + argc}); }).end_this_process();
}
