// A VM's first process. It is linked statically, and does only what is needed for the agent to find
// its libraries. If it fails the kernel panics, and the launcher shows the console.
#include <fcntl.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "launcher/vm_protocol/initramfs_layout.h"

namespace {

using namespace goldpipe::launcher::vm;

void require(long result, const char* what) {
    if (result >= 0) return;
    std::perror(what);
    std::exit(EXIT_FAILURE);
}

void mount_new(const char* source, const char* place, const char* type, unsigned long flags = 0,
               const char* options = "") {
    ::mkdir(place, 0755);
    require(::mount(source, place, type, flags, options), place);
}

void load_modules() {
    // A console on the display costs an emulated CPU half a second.
    const bool has_console = std::getenv(kConsoleVariable) != nullptr;
    std::FILE* const list = std::fopen(kModuleList, "re");
    require(list != nullptr ? 0 : -1, kModuleList);
    for (std::array<char, 64> name{}; std::fscanf(list, "%63s", name.data()) == 1;) {
        const bool makes_console = std::strcmp(name.data(), "drm_kms_helper") == 0;
        require(::syscall(SYS_finit_module, ::open(name.data(), O_RDONLY | O_CLOEXEC),
                          makes_console && !has_console ? "fbdev_emulation=0" : "", 0),
                name.data());
        ::unlink(name.data());
    }
}

}  // namespace

int main() {
    if (::getpid() != 1) {
        std::fputs("goldpipe: this is not run by hand: use `goldpipe run --vm`\n", stderr);
        return EXIT_FAILURE;
    }
    mount_new("dev", "/dev", "devtmpfs");
    mount_new("proc", "/proc", "proc");
    mount_new("sys", "/sys", "sysfs");
    load_modules();
    mount_new(kUsrTag, "/usr", "9p", MS_RDONLY, kReadOnlyMount);
    for (const char* const target : {"usr/bin", "usr/sbin", "usr/lib", "usr/lib32", "usr/lib64"})
        require(::symlink(target, std::strchr(target, '/')), target);
    require(::execl(kAgentFile, kAgentFile, nullptr), kAgentFile);
}
