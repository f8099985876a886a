// What the renderer may open, by Landlock, and how much it may have.

#include <fcntl.h>
#include <linux/capability.h>
#include <linux/landlock.h>
#include <nss.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#include <sstream>

#include "host_decoder/limits/data_limit.h"
#include "host_decoder/sandbox/gpu_drivers.h"
#include "host_decoder/sandbox/sandbox.h"
#include "transport/system/installation.h"

namespace goldpipe::host::sandbox {
namespace {

namespace fs = std::filesystem;

// Libraries, their data and their settings. /etc and /proc hold secrets too, so those go by name.
constexpr std::array kReadable{
    "/usr",          "/lib",          "/lib64",           "/opt",
    "/nix/store",    "/sys",          "/etc/ld.so.cache", "/etc/drirc",
    "/etc/egl",      "/etc/fonts",    "/etc/glvnd",       "/etc/localtime",
    "/etc/nvidia",   "/etc/vulkan",   "/etc/X11",         "/etc/hosts",

    "/proc/self",    "/proc/cpuinfo", "/proc/meminfo",    "/proc/devices",
    "/proc/modules", "/proc/driver",  "/proc/sys/vm",     "/proc/sys/dev",
    "/dev/urandom",  "/dev/random"};

/// Variables that name more of the same, in lists with colons.
constexpr std::array kReadableByVariable{
    "LD_LIBRARY_PATH",           "LIBGL_DRIVERS_PATH", "__EGL_VENDOR_LIBRARY_FILENAMES",
    "__EGL_VENDOR_LIBRARY_DIRS", "VK_DRIVER_FILES",    "VK_ICD_FILENAMES"};

constexpr std::uint64_t kTruncate = 1 << 14;  // Since version 3, which older headers lack.
constexpr std::uint64_t kRead = LANDLOCK_ACCESS_FS_READ_FILE | LANDLOCK_ACCESS_FS_READ_DIR;
constexpr std::uint64_t kUse = kRead | LANDLOCK_ACCESS_FS_WRITE_FILE;
constexpr std::uint64_t kKeepFiles = kUse | kTruncate | LANDLOCK_ACCESS_FS_MAKE_REG |
                                     LANDLOCK_ACCESS_FS_MAKE_DIR | LANDLOCK_ACCESS_FS_REMOVE_FILE |
                                     LANDLOCK_ACCESS_FS_REMOVE_DIR;

std::string setting(const char* name) {
    const char* const value = std::getenv(name);
    return value != nullptr ? value : "";
}

class Ruleset {
public:
    explicit Ruleset(long version)
        : handled_(((LANDLOCK_ACCESS_FS_MAKE_SYM << 1) - 1) | (version >= 3 ? kTruncate : 0)) {
        const landlock_ruleset_attr attributes{.handled_access_fs = handled_};
        rules_ =
            Descriptor(::syscall(SYS_landlock_create_ruleset, &attributes, sizeof(attributes), 0));
        if (!rules_) throw_errno("the sandbox cannot be made");
    }

    /// A path that is not there is passed over.
    void allow(const fs::path& path, std::uint64_t access) const {
        const Descriptor place(::open(path.c_str(), O_PATH | O_CLOEXEC));
        if (!place) return;
        if (!is_directory(path)) access &= ~LANDLOCK_ACCESS_FS_READ_DIR;
        const landlock_path_beneath_attr rule{access & handled_, place.get()};
        ::syscall(SYS_landlock_add_rule, rules_.get(), LANDLOCK_RULE_PATH_BENEATH, &rule, 0);
    }

    void enforce() const {
        if (::syscall(SYS_landlock_restrict_self, rules_.get(), 0) != 0)
            throw_errno("the sandbox cannot be entered");
    }

private:
    const std::uint64_t handled_;
    Descriptor rules_;
};

void allow_devices(const Ruleset& rules, const DriverFamily& family) {
    for (const fs::directory_entry& entry : fs::directory_iterator("/dev")) {
        const std::string name = entry.path().filename();
        if (std::ranges::any_of(family.devices,
                                [&](std::string_view start) { return name.starts_with(start); }))
            rules.allow(entry, kUse);
    }
    if (family.needs_shared_memory_files) rules.allow("/dev/shm", kKeepFiles);
}

/// A driver's cache holds code, so a renderer never shares one with programs outside a sandbox.
/// Empty if it is to have none.
fs::path choose_driver_cache(const Settings& settings) {
    constexpr const char* kVariable = "MESA_SHADER_CACHE_DIR";
    fs::path folder;
    if (settings.keeps_driver_cache && std::getenv(kVariable) != nullptr) {
        folder = setting(kVariable);
    } else if (settings.keeps_driver_cache && !cache_folder().empty()) {
        folder = cache_folder() / "driver";
    }
    std::error_code then_it_has_none;
    fs::create_directories(folder, then_it_has_none);
    if (folder.empty()) {
        // Switching Mesa's cache off would withdraw program binaries. If it can find no home, it
        // does without a cache and says nothing.
        for (const char* const name : {kVariable, "XDG_CACHE_HOME", "HOME"}) ::unsetenv(name);
        ::__nss_configure_lookup("passwd", "files");  // Or its search would try a socket.
        ::setenv("__GL_SHADER_DISK_CACHE", "0", 1);
    } else {
        for (const char* const name : {kVariable, "__GL_SHADER_DISK_CACHE_PATH"})
            ::setenv(name, folder.c_str(), 1);
    }
    return folder;
}

void drop_privileges() {
    __user_cap_header_struct header{_LINUX_CAPABILITY_VERSION_3, 0};
    std::array<__user_cap_data_struct, 2> none{};
    if (::prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 ||
        ::syscall(SYS_capset, &header, none.data()) != 0)
        throw_errno("the sandbox cannot drop privileges");
}

/// These stand behind the quotas, for whatever escapes their estimates.
void limit_resources(const Limits& limits) {
    const auto lower = [](int resource, std::uint64_t most) {
        rlimit limit{};
        ::getrlimit(resource, &limit);
        limit.rlim_cur = limit.rlim_max = std::min<std::uint64_t>(limit.rlim_cur, most);
        ::setrlimit(resource, &limit);
    };
    lower(RLIMIT_CORE, 0);
    lower(RLIMIT_NOFILE, 1024 + std::uint64_t{4} * limits.streams);
    DataAllowance::impose(limits);
}

}  // namespace

void close_off_files(const Settings& settings) {
    const std::string home = setting("HOME");
    ::setenv("XAUTHORITY", (home + "/.Xauthority").c_str(), 0);
    const fs::path cache = choose_driver_cache(settings);
    limit_resources(settings.limits);
    drop_privileges();

    const long version =
        ::syscall(SYS_landlock_create_ruleset, nullptr, 0, LANDLOCK_CREATE_RULESET_VERSION);
    if (version < 1) return;  // `goldpipe doctor` says so.
    const Ruleset rules(version);
    for (const char* const path : kReadable) rules.allow(path, kRead);
    for (const char* const variable : kReadableByVariable) {
        std::istringstream list(setting(variable));
        for (std::string path; std::getline(list, path, ':');) rules.allow(path, kRead);
    }
    for (const DriverFamily& family : driver_families()) allow_devices(rules, family);
    rules.allow(cache, kKeepFiles);
    rules.allow(home + "/.drirc", kRead);
    if (settings.wants_window) rules.allow(setting("XAUTHORITY"), kRead);
    rules.enforce();
}

}  // namespace goldpipe::host::sandbox
