#include "transport/system/meeting_place.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

namespace goldpipe {

MeetingPlace::MeetingPlace(const std::string& name) {
    const char* const runtime = ::secure_getenv("XDG_RUNTIME_DIR");
    const bool has_runtime =
        runtime != nullptr && runtime[0] == '/' && ::access(runtime, W_OK) == 0;
    const auto folder = std::filesystem::path(has_runtime ? runtime : "/tmp") /
                        ("goldpipe-" + name + '-' + std::to_string(::geteuid()));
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

}  // namespace goldpipe
