// The renderer process. host_decoder/public/renderer_process.h says how it is started and stopped.
#include <fcntl.h>
#include <malloc.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <cstdlib>
#include <filesystem>

#include "host_decoder/server/renderer.h"
#include "transport/pipe/socket.h"
#include "transport/system/log.h"

namespace goldpipe::host {
namespace {

/// How long the streams get to work off their backlog, once the guest has gone.
constexpr std::chrono::milliseconds kPatience{1500};

/// glibc returns freed memory to the system eagerly. A driver that allocates for each draw then
/// faults the same pages in again every frame, which can make it ten times slower.
void keep_freed_memory() {
    ::mallopt(M_TRIM_THRESHOLD, 2'000'000'000);
    ::mallopt(M_TOP_PAD, 64 << 20);
    ::mallopt(M_MMAP_THRESHOLD, 32 << 20);
}

Descriptor inherit(int fd) {
    if (::fcntl(fd, F_SETFD, FD_CLOEXEC) != 0) {
        throw std::runtime_error("the renderer is not run by hand: use `goldpipe run`");
    }
    return Descriptor(fd);
}

void remove_socket(const Descriptor& listener) {
    sockaddr_un name{};
    socklen_t size = sizeof(name) - 1;
    if (::getsockname(listener.get(), reinterpret_cast<sockaddr*>(&name), &size) != 0 ||
        name.sun_family != AF_UNIX || ::unlink(name.sun_path) != 0) {
        return;
    }
    ::rmdir(std::filesystem::path(name.sun_path).parent_path().c_str());
}

void run() {
    keep_freed_memory();
    const Descriptor listener = inherit(kListenerFd);
    const Descriptor control = inherit(kControlFd);
    const char* const token = std::getenv(kTokenVariable);

    Renderer renderer(wire::make_token(token != nullptr ? token : ""));
    renderer.serve(listener, control);
    remove_socket(listener);

    const bool is_idle = renderer.wind_down(kPatience);
    const Counters counters = renderer.counters();
    try {
        send_all(control, std::as_bytes(std::span(&counters, 1)));
    } catch (const PipeClosed&) {
        // The launcher has died, and nobody wants the figures.
    }
    if (!is_idle) std::_Exit(EXIT_SUCCESS);  // Threads are still inside the driver.
}

}  // namespace
}  // namespace goldpipe::host

int main() {
    try {
        goldpipe::host::run();
        return EXIT_SUCCESS;
    } catch (const std::exception& error) {
        goldpipe::log_line(error.what());
        return EXIT_FAILURE;
    }
}
