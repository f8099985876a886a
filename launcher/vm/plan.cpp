#include "launcher/vm/plan.h"

#include <filesystem>
#include <fstream>
#include <map>
#include <sstream>

#include "launcher/files/layout.h"
#include "launcher/options/values.h"
#include "launcher/process/exit_status.h"
#include "launcher/process/spawn.h"
#include "transport/api/word_list.h"
#include "transport/system/installation.h"
#include "transport/system/random.h"

namespace goldpipe::launcher::vm {
namespace {

namespace fs = std::filesystem;

/// The guest has these as the host does, through /usr.
constexpr std::array kSystemFolders{"usr", "bin", "sbin", "lib", "lib32", "lib64"};
/// The guest needs its own.
constexpr std::array kUnshareable{"/", "/dev", "/etc", "/proc", "/run", "/sys"};
/// Without these, a title bar or a toolkit in the guest would first read every font that there is.
constexpr std::array kFontFolders{"/etc/fonts", "/var/cache/fontconfig"};
/// All that the guest gets of the rest of /etc, and only if every user may read it. Many of /usr's
/// commands lead through the first.
constexpr std::array kSettings{"alternatives", "default/locale", "gtk-3.0",   "gtk-4.0",
                               "ld.so.cache",  "locale.alias",   "localtime", "mime.types",
                               "os-release",   "sway",           "timezone",  "X11/app-defaults",
                               "xdg/foot"};
constexpr std::uintmax_t kLargestSetting = 1 << 20;
/// Variables that start with these name things that only the host has.
constexpr std::array kHostVariables{
    "DBUS_",   "DISPLAY=", "GOLDPIPE_",   "HOME=", "LD_PRELOAD=",  "SSH_",
    "TMPDIR=", "WAYLAND_", "XAUTHORITY=", "XDG_",  "__EGL_VENDOR_"};

std::vector<Share> choose_shares(const fs::path& program) {
    std::map<fs::path, bool> folders{{fs::current_path(), true}};
    for (const fs::path& folder :
         {guest_folder(), installation_root() / "libexec/goldpipe",
          absolute(program).lexically_normal().parent_path(), canonical(program).parent_path()}) {
        const bool is_system =
            folder.has_relative_path() && contains(kSystemFolders, *folder.relative_path().begin());
        // Inside the working directory a program can write beside itself, as it could on the host.
        const bool is_inside_work = *folder.lexically_relative(fs::current_path()).begin() != "..";
        if (!is_system && !is_inside_work) folders.emplace(folder, false);
    }

    for (const char* const folder : kFontFolders) {
        if (::access(folder, R_OK | X_OK) == 0) folders.emplace(folder, false);
    }

    std::vector<Share> shares;
    for (const auto& [folder, is_writable] : folders) {
        if (contains(kUnshareable, folder)) {
            throw_usage("--vm cannot share " + folder.string() + " with its guest, and that is " +
                        (is_writable ? "the working directory" : "the program's folder"));
        }
        shares.push_back({folder, is_writable});
    }
    return shares;
}

/// A link stays a link, so it leads to nothing that the guest could not read anyway.
void copy_setting(const fs::path& path, Job& job) {
    std::error_code absent;
    const fs::file_status status = symlink_status(path, absent);
    if (is_symlink(status)) {
        const std::string target = read_symlink(path, absent);
        if (!target.empty() && !target.starts_with("/usr/share/man/"))
            job.links.push_back({path, target});
        return;
    }
    if ((status.permissions() & fs::perms::others_read) == fs::perms::none) return;
    if (is_directory(status)) {
        for (const fs::path& entry : fs::directory_iterator(path, absent)) copy_setting(entry, job);
    } else if (is_regular_file(status) && file_size(path, absent) <= kLargestSetting) {
        std::ostringstream bytes;
        bytes << std::ifstream(path, std::ios::binary).rdbuf();
        job.files.push_back({path, std::move(bytes).str()});
    }
}

}  // namespace

Job plan_job(const std::vector<std::string>& command, bool drives_kms) {
    Job job{.command = {libexec_program("goldpipe-guest")},
            .directory = fs::current_path(),
            .shares = choose_shares(require_program(command.front())),
            .machine_id = random_token(),
            .user = ::geteuid(),
            .group = ::getegid(),
            .shows_output_on_terminal = ::isatty(STDOUT_FILENO) != 0};
    if (drives_kms) job.command.emplace_back("--kms");
    job.command.emplace_back("--");
    job.command.insert(job.command.end(), command.begin(), command.end());
    for (const char* const name : kSettings) copy_setting(fs::path("/etc") / name, job);
    for (char** entry = environ; *entry != nullptr; ++entry) {
        const std::string_view variable = *entry;
        if (std::ranges::none_of(kHostVariables,
                                 [&](auto start) { return variable.starts_with(start); }))
            job.environment.emplace_back(variable);
    }
    return job;
}

}  // namespace goldpipe::launcher::vm
