#include "launcher/guest/serial_port.h"

#include <fcntl.h>
#include <poll.h>

#include <fstream>
#include <thread>

namespace goldpipe::launcher {

std::optional<std::filesystem::path> find_serial_port(const std::string& name) {
    std::error_code then_there_are_none;
    for (const auto& port :
         std::filesystem::directory_iterator("/sys/class/virtio-ports", then_there_are_none)) {
        std::string found;
        std::getline(std::ifstream(port.path() / "name"), found);
        if (found == name) return "/dev" / port.path().filename();
    }
    return std::nullopt;
}

Descriptor open_serial_port(const std::string& name) {
    const auto path = find_serial_port(name);
    if (!path) throw std::runtime_error("this machine has no virtio-serial port named " + name);
    Descriptor port(::open(path->c_str(), O_RDWR | O_CLOEXEC));
    if (!port) throw_errno("cannot open " + path->string());

    // Until then it reads as if it had ended.
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(5);
    for (pollfd state{port.get()}; ::poll(&state, 1, 0) != 0;) {
        if (std::chrono::steady_clock::now() > deadline)
            throw std::runtime_error("no host is connected to " + path->string());
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
    }
    return port;
}

Descriptor await_serial_port(const std::string& name) {
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(20);
    while (!find_serial_port(name) && std::chrono::steady_clock::now() < deadline)
        std::this_thread::sleep_for(std::chrono::milliseconds(2));
    return open_serial_port(name);
}

}  // namespace goldpipe::launcher
