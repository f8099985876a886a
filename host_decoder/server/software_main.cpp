// The renderer that transport/link/software_renderer.h describes. It has no window and no launcher.

#include <fcntl.h>
#include <poll.h>

#include <csignal>

#include "host_decoder/server/process_setup.h"
#include "host_decoder/server/renderer.h"
#include "transport/link/software_renderer.h"
#include "transport/pipe/socket.h"
#include "transport/system/log.h"

namespace goldpipe::host {
namespace {

constexpr int kIdleMilliseconds = 1000;

bool has_caller(const Descriptor& listener, int milliseconds) {
    pollfd request{listener.get(), POLLIN};
    return ::poll(&request, 1, milliseconds) != 0;
}

/// False if it may not leave after all.
bool withdraw(const Descriptor& listener) {
    const SoftwareRendererLock lock;
    return !has_caller(listener, 0) && ::unlink(lock.socket_path.c_str()) == 0;
}

void run() {
    if (::fcntl(kSoftwareListenerFd, F_SETFD, FD_CLOEXEC) != 0) {
        throw std::runtime_error("the software renderer is not run by hand: set qemu.gles=0");
    }
    const Descriptor listener(kSoftwareListenerFd);
    // It keeps nothing of the program's, such as a pipe whose reader waits for it to close.
    if (::daemon(0, 0) != 0) throw_errno("daemon");
    sigset_t none;
    ::sigemptyset(&none);
    ::sigprocmask(SIG_SETMASK, &none, nullptr);
    prepare_process(true);

    std::optional<Renderer> renderer;
    std::string failure;
    try {
        renderer.emplace(Settings{.is_software = true}, nullptr);
    } catch (const std::runtime_error& error) {
        failure = error.what();
    }
    while (has_caller(listener, kIdleMilliseconds) || !withdraw(listener)) {
        if (renderer) {
            renderer->serve(listener, {});
        } else {
            wire::refuse_guest(accept_from(listener), failure);
        }
    }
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
