#include "launcher/vm/boot_files.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include <cstring>

#include "launcher/files/layout.h"
#include "launcher/process/exit_status.h"
#include "launcher/process/spawn.h"
#include "transport/system/installation.h"
#include "transport/wire/digest.h"

namespace goldpipe::launcher::vm {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kImagePrefix = "vmlinuz-";
/// A cached file that no run has wanted for this long is removed when another is made.
constexpr std::chrono::days kShelfLife{7};

std::optional<Kernel> newest_under(const fs::path& root) {
    std::optional<Kernel> newest;
    std::error_code absent;
    for (const fs::directory_entry& entry : fs::directory_iterator(root / "boot", absent)) {
        const std::string name = entry.path().filename();
        if (!name.starts_with(kImagePrefix) || ::access(entry.path().c_str(), R_OK) != 0) continue;
        for (const char* const folder : {"lib/modules", "usr/lib/modules"}) {
            const fs::path modules = root / folder / name.substr(kImagePrefix.size());
            // The cloud flavour has no GPU driver.
            if (exists(modules / "kernel/drivers/gpu/drm/virtio", absent) &&
                (!newest || ::strverscmp(entry.path().c_str(), newest->image.c_str()) > 0))
                newest = {entry, modules};
        }
    }
    return newest;
}

/// It changes whenever any of the files does.
std::string stamp_of(const std::vector<std::string>& files) {
    Digester stamp;
    for (const fs::path file : files) {
        wire::put_fields(stamp, wire::Bytes(std::string_view(absolute(file).native())),
                         last_write_time(file).time_since_epoch().count());
    }
    return to_hex(stamp.digest);
}

void remove_unwanted(const fs::path& folder) {
    for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
        if (entry.last_write_time() < fs::file_time_type::clock::now() - kShelfLife) remove(entry);
    }
}

fs::path cached(const fs::path& folder, const std::string& kind, std::vector<std::string> sources,
                const InheritedSignals& signals) {
    fs::path file = folder / (kind + '-' + stamp_of(sources));
    if (!exists(file)) {
        remove_unwanted(folder);
        const fs::path unfinished = folder / "unfinished";
        sources.insert(sources.begin(), {libexec_program("goldpipe-vm-image"), kind, unfinished});
        const pid_t maker = spawn(sources, [&] {
            ::prctl(PR_SET_PDEATHSIG, SIGKILL);
            signals.restore();
        });
        int status = 0;
        ::waitpid(maker, &status, 0);
        if (status != 0) {
            remove(unfinished);
            ExitStatus(status).end_this_process();  // It has said why, or Ctrl-C has ended it.
        }
        rename(unfinished, file);
    }
    last_write_time(file, fs::file_time_type::clock::now());
    return file;
}

}  // namespace

Kernel Kernel::find(const std::optional<std::string>& root) {
    std::optional<Kernel> found =
        newest_under(root ? fs::path(*root) : installation_root() / "vm/kernel");
    if (!found && !root) found = newest_under("/");
    if (found) return *found;
    throw std::runtime_error(
        "--vm finds no readable kernel with virtio-gpu in " +
        (fs::path(root.value_or("/")) / "boot").string() +
        ": install the package linux-image-amd64, or unpack it for --kernel-root");
}

BootFiles::BootFiles(const Kernel& source, const fs::path& spare, const InheritedSignals& signals) {
    fs::path folder = cache_folder().empty() ? fs::path() : cache_folder() / "vm";
    std::error_code then_there_is_no_cache;
    create_directories(folder, then_there_is_no_cache);
    if (::access(folder.c_str(), W_OK) != 0) folder = spare;

    const Descriptor lock(::open(folder.c_str(), O_RDONLY | O_CLOEXEC));
    ::flock(lock.get(), LOCK_EX);
    kernel = cached(folder, "kernel", {source.image}, signals);
    initramfs = cached(
        folder, "initramfs",
        {source.modules, libexec_program("goldpipe-vm-init"), libexec_program("goldpipe-vm-agent")},
        signals);
}

}  // namespace goldpipe::launcher::vm
