#include "transport/client/software_renderer.h"

#include <spawn.h>
#include <sys/wait.h>

#include "transport/pipe/socket.h"
#include "transport/system/installation.h"
#include "transport/system/meeting_place.h"
#include "transport/wire/handshake.h"

namespace goldpipe {
namespace {

void start(const Descriptor& listener) {
    std::string program = installation_root() / "libexec/goldpipe" / kSoftwareRendererProgram;
    const std::array<char*, 2> arguments{program.data(), nullptr};
    posix_spawn_file_actions_t actions;
    ::posix_spawn_file_actions_init(&actions);
    ::posix_spawn_file_actions_adddup2(&actions, listener.get(), kSoftwareListenerFd);
    ::posix_spawn_file_actions_addclosefrom_np(&actions, kSoftwareListenerFd + 1);
    pid_t child = 0;
    errno = ::posix_spawn(&child, program.c_str(), &actions, nullptr, arguments.data(), environ);
    ::posix_spawn_file_actions_destroy(&actions);
    if (errno != 0) throw_errno("cannot run " + program);
    ::waitpid(child, nullptr, 0);
}

}  // namespace

Descriptor connect_to_software_renderer() {
    const MeetingPlace place(kSoftwareMeetingPlace);
    const Address address{Transport::kUnix, place.socket_path};
    try {
        return connect_to(address, wire::kHandshakeTimeout);
    } catch (const std::system_error&) {
        ::unlink(place.socket_path.c_str());
    }
    start(listen_on(address).socket);
    return connect_to(address, wire::kHandshakeTimeout);
}

}  // namespace goldpipe
