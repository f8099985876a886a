#include "launcher/renderer/control_group.h"

#include <fcntl.h>
#include <sys/xattr.h>

#include <fstream>
#include <iterator>

#include "launcher/files/output_file.h"
#include "transport/api/word_list.h"

namespace goldpipe::launcher {
namespace {

namespace fs = std::filesystem;

void set(const fs::path& file, const std::string& value) {
    if (!write_all(create_file(file).get(), value)) throw_errno("cannot write " + file.string());
}

/// Without the second, memory past the limit would only go to swap.
void limit(const fs::path& group, std::uint64_t bytes) {
    set(group / "memory.max", std::to_string(bytes));
    if (exists(group / "memory.swap.max")) set(group / "memory.swap.max", "0");
}

std::vector<std::string> words_in(const fs::path& file) {
    std::ifstream text(file);
    return {std::istream_iterator<std::string>(text), {}};
}

}  // namespace

std::optional<fs::path> ControlGroup::find_delegated() {
    std::ifstream memberships("/proc/self/cgroup");
    for (std::string line; std::getline(memberships, line);) {
        if (!line.starts_with("0::/")) continue;
        fs::path own = "/sys/fs/cgroup" + line.substr(3);
        const auto is_marked = [&](const char* name) {
            char mark = 0;
            return ::getxattr(own.c_str(), name, &mark, 1) == 1 && mark == '1';
        };
        if ((is_marked("user.delegate") || is_marked("trusted.delegate")) &&
            contains(words_in(own / "cgroup.controllers"), "memory"))
            return own;
    }
    return std::nullopt;
}

ControlGroup::ControlGroup(const fs::path& own, std::optional<std::uint64_t> total_bytes)
    : renderers_(own / "renderers") {
    // A group that has processes of its own cannot limit its children.
    fs::create_directory(own / "launcher");
    for (const std::string& process : words_in(own / "cgroup.procs"))
        set(own / "launcher" / "cgroup.procs", process);
    set(own / "cgroup.subtree_control", "+memory");
    fs::create_directory(renderers_);
    set(renderers_ / "cgroup.subtree_control", "+memory");
    if (total_bytes) limit(renderers_, *total_bytes);
}

void ControlGroup::confine(pid_t renderer, std::uint64_t bytes) const {
    // Only those of renderers that have ended can be removed.
    for (const fs::directory_entry& each : fs::directory_iterator(renderers_))
        ::rmdir(each.path().c_str());
    const fs::path group = renderers_ / std::to_string(renderer);
    fs::create_directory(group);
    limit(group, bytes);
    set(group / "cgroup.procs", std::to_string(renderer));
}

}  // namespace goldpipe::launcher
