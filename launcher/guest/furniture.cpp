#include "launcher/guest/furniture.h"

#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include "launcher/files/output_file.h"
#include "launcher/guest/serial_port.h"
#include "launcher/vm_protocol/initramfs_layout.h"
#include "transport/pipe/multiplexer.h"

namespace goldpipe::launcher::vm {
namespace {

namespace fs = std::filesystem;

constexpr const char* kHostName = "goldpipe";

void mount_at(const std::string& place, const std::string& source, const char* type,
              unsigned long flags = 0, const char* options = "") {
    fs::create_directories(place);
    if (::mount(source.c_str(), place.c_str(), type, flags, options) != 0)
        throw_errno("the guest cannot mount " + place);
}

/// Makes the folder that it is to be in.
const fs::path& with_folder(const fs::path& path) {
    create_directories(path.parent_path());
    return path;
}

void make_folders(const Job& job) {
    fs::permissions("/", fs::perms(0755));
    for (const char* const folder : {"/tmp", "/dev/shm"}) mount_at(folder, "tmpfs", "tmpfs");
    mount_at("/dev/pts", "devpts", "devpts");
    for (const char* const folder : {"/tmp/.X11-unix", "/var/tmp"}) {
        fs::create_directories(folder);
        fs::permissions(folder, fs::perms(01777));
    }
    for (const char* const folder : {kHome, kRuntime}) {
        fs::create_directories(folder);
        if (::chown(folder, job.user, job.group) != 0 || ::chmod(folder, 0700) != 0)
            throw_errno(folder);
    }
    fs::create_symlink("/proc/self/fd", "/dev/fd");
    for (int fd = 0; const char* const name : {"/dev/stdin", "/dev/stdout", "/dev/stderr"})
        fs::create_symlink("fd/" + std::to_string(fd++), name);
}

void write_settings(const Job& job) {
    for (const auto& [path, target] : job.links) fs::create_symlink(target, with_folder(path));
    for (const auto& [path, bytes] : job.files) write_file(with_folder(path), bytes);

    const std::string name = job.user == 0 ? "root" : "guest";
    const std::string group = std::to_string(job.group);
    write_file(with_folder("/etc/passwd"),
               name + "::" + std::to_string(job.user) + ':' + group + "::" + kHome + ":/bin/sh\n");
    write_file("/etc/group", name + "::" + group + ":\n");
    write_file("/etc/machine-id", job.machine_id + '\n');
    write_file("/etc/hosts", std::string("127.0.0.1 localhost ") + kHostName + '\n');
    if (::sethostname(kHostName, std::string_view(kHostName).size()) != 0) throw_errno("hostname");
}

}  // namespace

void furnish(const Job& job) {
    make_folders(job);
    write_settings(job);
    for (std::size_t index = 0; const auto& [path, is_writable] : job.shares) {
        mount_at(path, Share::tag(index++), "9p", is_writable ? 0 : MS_RDONLY,
                 is_writable ? kWritableMount : kReadOnlyMount);
    }
    mount_at("/etc", "/etc", nullptr, MS_BIND | MS_REC);
    mount_at("/etc", "/etc", nullptr, MS_BIND | MS_REMOUNT | MS_RDONLY);

    if (!job.has_gpu) {
        await_serial_port(kPipePortName);
        fs::permissions(*find_serial_port(kPipePortName), fs::perms(0666));
        return;
    }
    for (const char* const node : {"/dev/dri/card0", kRenderNode, "/dev/tty1"})
        fs::permissions(node, fs::perms(0666));
}

void announce(const InputDevices& devices) {
    const std::array kinds{"E:ID_INPUT_KEY=1\nE:ID_INPUT_KEYBOARD=1\n", "E:ID_INPUT_MOUSE=1\n"};
    for (std::size_t index = 0; const fs::path& folder : devices.folders()) {
        for (const fs::path& entry : fs::directory_iterator(folder)) {
            const fs::path node = "/dev/input" / entry.filename();
            struct stat status {};
            if (::stat(node.c_str(), &status) != 0) continue;
            fs::permissions(node, fs::perms(0666));
            write_file(with_folder("/run/udev/data/c" + std::to_string(major(status.st_rdev)) +
                                   ':' + std::to_string(minor(status.st_rdev))),
                       std::string("I:1\nE:ID_INPUT=1\n") + kinds.at(index));
        }
        ++index;
    }
}

}  // namespace goldpipe::launcher::vm
