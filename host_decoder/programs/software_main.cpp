// The renderer that transport/client/software_renderer.h describes. It has no launcher.

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>

#include <csignal>

#include "host_decoder/programs/process_setup.h"
#include "host_decoder/server/renderer.h"
#include "host_decoder/window/kms_viewer.h"
#include "transport/client/software_renderer.h"
#include "transport/pipe/socket.h"
#include "transport/system/log.h"
#include "transport/system/meeting_place.h"

namespace goldpipe::host {
namespace {

constexpr int kIdleMilliseconds = 1000;

bool has_caller(const Descriptor& listener, int milliseconds) {
    pollfd request{listener.get(), POLLIN};
    return ::poll(&request, 1, milliseconds) != 0;
}

/// Zero if there is none. No other file can get the number of a socket that is still bound.
ino_t file_number(const std::filesystem::path& path) {
    struct stat status {};
    return ::stat(path.c_str(), &status) == 0 ? status.st_ino : 0;
}

/// False if it may not leave after all. Its socket may have been removed, or replaced by another's.
bool withdraw(const Descriptor& listener, ino_t socket_file) {
    const MeetingPlace place(kSoftwareMeetingPlace);
    if (has_caller(listener, 0)) return false;
    if (file_number(place.socket_path) == socket_file) ::unlink(place.socket_path.c_str());
    return true;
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
    const ino_t socket_file = file_number(MeetingPlace(kSoftwareMeetingPlace).socket_path);

    std::optional<Renderer> renderer;
    std::string failure;
    try {
        renderer.emplace(Settings{.is_software = true}, open_kms_viewer);
    } catch (const std::runtime_error& error) {
        failure = error.what();
    }
    while (has_caller(listener, kIdleMilliseconds) || !withdraw(listener, socket_file)) {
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
