// goldpipe-guest: inside a VM or a container, runs a program on the host's renderer.
#include <fcntl.h>

#include <iostream>

#include "launcher/guest/arguments.h"
#include "launcher/guest/serial_port.h"
#include "launcher/guest/shared_display.h"
#include "launcher/process/programs.h"
#include "launcher/process/spawn.h"
#include "transport/pipe/multiplexer.h"
#include "transport/pipe/socket.h"
#include "transport/pipe/virtio_gpu_pipe.h"
#include "transport/properties/driver_choice.h"
#include "transport/system/installation.h"
#include "transport/system/meeting_place.h"
#include "transport/wire/handshake.h"

namespace goldpipe::launcher {
namespace {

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

/// Mesa's libgbm looks here for a back end that has the name of the device's kernel driver. Later
/// versions find their own there too.
std::string gbm_back_ends() {
    const char* const given = std::getenv("GBM_BACKENDS_PATH");
    return (guest_folder() / "gbm").string() + ':' +
           (given != nullptr && *given != '\0' ? given : GOLDPIPE_SYSTEM_GBM_FOLDER);
}

/// Returns the relay, if that is the way.
std::optional<Address> find_host(Environment& environment, GpuMode mode) {
    if (const auto node = virtio::find_render_node()) {
        environment[kAddressVariable] = to_string(Address{Transport::kVirtioGpu, *node});
        if (mode == GpuMode::kHost) environment["GBM_BACKENDS_PATH"] = gbm_back_ends();
        return std::nullopt;
    }
    if (!find_serial_port(kPipePortName)) return std::nullopt;
    Address relay = start_serial_relay();
    environment[kAddressVariable] = to_string(relay);
    return relay;
}

/// What the program is to find its windows by.
Environment display_variables(const std::optional<SharedDisplay>& display, X11Mode x11) {
    if (!display) return {{"WAYLAND_DISPLAY", ""}, {"WAYLAND_SOCKET", ""}, {"DISPLAY", ""}};
    Environment variables = display->variables;
    if (x11 == X11Mode::kHost) {
        for (const char* const name : {"DISPLAY", "XAUTHORITY", "_JAVA_AWT_WM_NONREPARENTING"})
            variables.erase(name);
    }
    return variables;
}

ExitStatus run(const GuestArguments& arguments) {
    if (!arguments.answer.empty()) {
        std::cout << arguments.answer;
        return ExitStatus::from_code(0);
    }
    Environment environment;
    const GpuMode mode = choose_driver(load_properties(environment)).mode;
    const bool is_software = mode == GpuMode::kSoftware;
    const bool has_address = arguments.host || std::getenv(kAddressVariable) != nullptr;
    const std::optional<Address> relay =
        is_software || has_address ? std::nullopt : find_host(environment, mode);
    if (is_software && arguments.host)
        throw Failure(kUsageError, "--connect is of no use while the properties ask for software");

    std::optional<SharedDisplay> display;
    if (!arguments.drives_kms) {
        display.emplace(SharedDisplay::Wish{
            environment, arguments.host, std::filesystem::path(arguments.command[0]).filename()});
    }
    Environment variables = display_variables(display, choose_x11_mode(arguments.x11));
    variables.merge(environment);

    return supervise([&](const Front& front, const PrivateFolder& folder) {
        Programs programs(front, folder);
        if (mode == GpuMode::kHost)
            programs.watch_drivers(std::getenv(kRequirePipeVariable) != nullptr);
        Companion none;
        if (display) display->watch();
        const ExitStatus status = programs.follow(
            programs.start_program(arguments.command, variables), display ? *display : none);
        if (display) display->announce_leaving();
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
    report_failure_of([&] {
        return run(GuestArguments::read({argv + 1, argv + argc}));
    }).end_this_process();
}
