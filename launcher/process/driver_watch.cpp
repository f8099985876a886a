#include "launcher/process/driver_watch.h"

#include <dirent.h>
#include <fcntl.h>
#include <fnmatch.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <ctime>
#include <memory>
#include <vector>

#include "transport/system/log.h"

namespace goldpipe::launcher {
namespace {

using std::chrono::milliseconds;

/// No driver loads, draws and leaves in less.
constexpr milliseconds kShortestGap{10};
constexpr milliseconds kLongestGap{1000};
/// However many processes there are, it rests this many times as long as it has worked.
constexpr int kRest = 100;
constexpr int kStrictRest = 20;

/// A driver is in use if all of `with` are mapped, and not `without`.
struct Sign {
    enum class Route { kEgl, kGlx, kOwn, kSoftware };

    const char* driver;
    Route route;
    std::array<const char*, 2> with;
    const char* without = nullptr;
};

// libglvnd loads vendors that it goes on not to use, and an X server loads Mesa's core for itself.
constexpr std::array<Sign, 11> kSigns{{
    {"goldpipe's software driver", Sign::Route::kSoftware, {"libGLES_android.so"}},
    {"Mesa", Sign::Route::kEgl, {"libEGL_mesa.so*", "*_dri.so"}},
    {"Mesa", Sign::Route::kGlx, {"libGLX_mesa.so*", "*_dri.so"}},
    {"Mesa", Sign::Route::kEgl, {"libEGL_mesa.so*", "libgallium*"}},
    {"Mesa", Sign::Route::kGlx, {"libGLX_mesa.so*", "libgallium*"}},
    {"NVIDIA's driver", Sign::Route::kEgl, {"libEGL_nvidia.so*", "libnvidia-eglcore.so*"}},
    {"NVIDIA's driver", Sign::Route::kGlx, {"libGLX_nvidia.so*", "libGLX.so*"}},
    {"Mesa", Sign::Route::kOwn, {"libOSMesa.so*"}},
    {"Mesa", Sign::Route::kOwn, {"libglapi.so*", "lib*GL.so*"}, "libGLdispatch.so*"},
    {"SwiftShader", Sign::Route::kOwn, {"libvk_swiftshader.so", "libGLESv2.so"}},
    {"SwiftShader", Sign::Route::kOwn, {"libGLES*_swiftshader.so"}},
}};

/// Empty if the process has gone, or hides.
std::string read_entry(pid_t process, const char* name) {
    const std::string path = "/proc/" + std::to_string(process) + '/' + name;
    const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC));
    std::string text;
    std::array<char, 4096> part{};
    for (ssize_t size = 0; (size = ::read(file.get(), part.data(), part.size())) > 0;)
        text.append(part.data(), size);
    return text;
}

std::vector<pid_t> list_processes() {
    std::vector<pid_t> all;
    DIR* const folder = ::opendir("/proc");
    if (folder == nullptr) return all;
    const std::shared_ptr<DIR> owned(folder, ::closedir);
    while (const dirent* const entry = ::readdir(folder)) {
        if (const pid_t process = std::atoi(entry->d_name); process > 0) all.push_back(process);
    }
    std::ranges::sort(all);
    return all;
}

pid_t parent_of(pid_t process) {
    // "PID (NAME) STATE PARENT ...", where the name may hold anything.
    const std::string stat = read_entry(process, "stat");
    const std::size_t end_of_name = stat.rfind(") ");
    return end_of_name < stat.size() ? std::atoi(stat.c_str() + end_of_name + 3) : 0;
}

std::set<std::string> mapped_files(pid_t process) {
    const std::string maps = read_entry(process, "maps");
    std::set<std::string> names;
    for (std::size_t end = 0; (end = maps.find('\n', end + 1)) != std::string::npos;) {
        const std::size_t start = maps.find_last_of("/\n", end - 1);
        if (start < end && maps[start] == '/') names.emplace(maps, start + 1, end - start - 1);
    }
    return names;
}

std::string likely_cause(pid_t process, Sign::Route route) {
    const std::string environment = '\0' + read_entry(process, "environ");
    const auto lacks = [&](const std::string& name, const char* part) {
        const std::size_t start = environment.find('\0' + name + '=');
        return start == std::string::npos ||
               std::strstr(environment.c_str() + start + 1 + name.size(), part) == nullptr;
    };
    const auto blame = [](const std::string& name) {
        return "whatever started it has changed or removed " + name;
    };
    switch (route) {
    case Sign::Route::kSoftware: return "it could not reach the host, or its properties differ";
    case Sign::Route::kOwn: return "it brings a driver of its own";
    case Sign::Route::kEgl:
        if (lacks("__EGL_VENDOR_LIBRARY_FILENAMES", "goldpipe"))
            return blame("__EGL_VENDOR_LIBRARY_FILENAMES");
        break;
    case Sign::Route::kGlx:
        if (lacks("__GLX_VENDOR_LIBRARY_NAME", "goldpipe"))
            return blame("__GLX_VENDOR_LIBRARY_NAME");
        if (lacks("LD_LIBRARY_PATH", "goldpipe/glx")) return blame("LD_LIBRARY_PATH");
        break;
    }
    return "it loads that driver by itself, or its properties choose it";
}

Clock::duration read_clock(clockid_t clock) {
    timespec time{};
    ::clock_gettime(clock, &time);
    return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

/// Zero if the process has gone.
Clock::duration time_worked_by(pid_t process) {
    clockid_t clock{};
    return ::clock_getcpuclockid(process, &clock) == 0 ? read_clock(clock) : Clock::duration{};
}

}  // namespace

DriverWatch::DriverWatch(bool is_strict) : is_strict_(is_strict) {
    for (const pid_t stranger : list_processes()) processes_[stranger];
}

/// Orphans come to this process, so a descendant stays one.
DriverWatch::Seen& DriverWatch::meet(pid_t process) {
    const auto [entry, is_new] = processes_.try_emplace(process);
    if (is_new) {
        const pid_t parent = parent_of(process);
        entry->second.is_descendant =
            parent == ::getpid() || (parent != 0 && meet(parent).is_descendant);
    }
    return entry->second;
}

Clock::time_point DriverWatch::look() {
    const Clock::time_point now = Clock::now();
    if (now < due_) return due_;
    const Clock::duration worked_before = read_clock(CLOCK_THREAD_CPUTIME_ID);
    if (!are_all_asleep() && survey()) last_change_ = now;
    const Clock::duration gap = std::clamp<Clock::duration>(
        is_strict_ ? kShortestGap : (now - last_change_) / 8, kShortestGap, kLongestGap);
    const Clock::duration rest =
        (read_clock(CLOCK_THREAD_CPUTIME_ID) - worked_before) * (is_strict_ ? kStrictRest : kRest);
    return due_ = now + std::max(gap, rest);
}

/// A process that has not run has neither forked nor loaded anything, and asking for its clock is
/// far cheaper than reading /proc.
bool DriverWatch::are_all_asleep() {
    bool knows_any = false;
    bool has_any_run = false;
    for (auto& [process, seen] : processes_) {
        if (!seen.is_descendant) continue;
        const Clock::duration worked = time_worked_by(process);
        knows_any = true;
        if (std::exchange(seen.worked, worked) != worked) has_any_run = true;
    }
    return knows_any && !has_any_run;
}

bool DriverWatch::survey() {
    const std::vector<pid_t> living = list_processes();
    std::erase_if(processes_, [&](const auto& each) {
        return !std::ranges::binary_search(living, each.first);
    });
    bool has_changed = false;
    for (const pid_t process : living) {
        Seen& seen = meet(process);
        if (!seen.is_descendant) continue;
        std::string size = read_entry(process, "statm");
        size = size.substr(0, size.find(' '));
        if (std::exchange(seen.size, size) == size) continue;
        has_changed = true;
        inspect(process);
    }
    return has_changed;
}

void DriverWatch::inspect(pid_t process) {
    const std::set<std::string> files = mapped_files(process);
    const auto has = [&](const char* pattern) {
        return std::ranges::any_of(files, [&](const std::string& file) {
            return ::fnmatch(pattern, file.c_str(), 0) == 0;
        });
    };
    const auto sign = std::ranges::find_if(kSigns, [&](const Sign& each) {
        return has(each.with[0]) && (each.with[1] == nullptr || has(each.with[1])) &&
               (each.without == nullptr || !has(each.without));
    });
    if (sign == kSigns.end() || has("goldpipe-*renderer*")) return;

    std::string name = read_entry(process, "comm");
    name = name.substr(0, name.rfind('\n'));
    if (!reported_.insert(name).second) return;
    const auto library = std::ranges::find_if(files, [&](const std::string& file) {
        return ::fnmatch(sign->with[0], file.c_str(), 0) == 0;
    });
    log_line("'" + name + "' goes round the pipe, and draws with " + sign->driver + " (" +
             *library + "); most likely " + likely_cause(process, sign->route));
}

ExitStatus DriverWatch::judge(ExitStatus status) const {
    if (!is_strict_ || reported_.empty()) return status;
    log_line("--require-pipe: not all GL went through the pipe; the program " + status.describe());
    return ExitStatus::from_code(kLauncherFailed);
}

}  // namespace goldpipe::launcher
