#include "transport/link/software_renderer.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include "transport/pipe/socket.h"
#include "transport/system/installation.h"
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

SoftwareRendererLock::SoftwareRendererLock() {
    const char* const runtime = ::secure_getenv("XDG_RUNTIME_DIR");
    const bool has_runtime =
        runtime != nullptr && runtime[0] == '/' && ::access(runtime, W_OK) == 0;
    const auto folder = std::filesystem::path(has_runtime ? runtime : "/tmp") /
                        ("goldpipe-software-" + std::to_string(::geteuid()));
    ::mkdir(folder.c_str(), 0700);
    folder_ = Descriptor(::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC));
    struct stat status {};
    if (!folder_ || ::fstat(folder_.get(), &status) != 0) throw_errno(folder);
    if (status.st_uid != ::geteuid() || (status.st_mode & 077) != 0) {
        throw std::runtime_error(folder.string() + " is not this user's alone");
    }
    while (::flock(folder_.get(), LOCK_EX) != 0) {
        if (errno != EINTR) throw_errno(folder);
    }
    socket_path = folder / "pipe";
}

Descriptor connect_to_software_renderer() {
    const SoftwareRendererLock lock;
    const Address address{Transport::kUnix, lock.socket_path};
    try {
        return connect_to(address, wire::kHandshakeTimeout);
    } catch (const std::system_error&) {
        ::unlink(lock.socket_path.c_str());
    }
    start(listen_on(address).socket);
    return connect_to(address, wire::kHandshakeTimeout);
}

}  // namespace goldpipe
