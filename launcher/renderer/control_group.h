// Limits that the kernel keeps on renderers, where a cgroup has been delegated to this process.
#pragma once

#include <sys/types.h>

#include <cstdint>
#include <filesystem>
#include <optional>

namespace goldpipe::launcher {

/// It has two children: `launcher` for the processes that were in it, and `renderers`, with a
/// group for each.
class ControlGroup {
public:
    /// The folder of this process's group, if a service manager has marked that as delegated.
    static std::optional<std::filesystem::path> find_delegated();

    /// With no `total_bytes` there is no limit on the renderers together. Throws std::system_error.
    ControlGroup(const std::filesystem::path& own, std::optional<std::uint64_t> total_bytes);

    /// Throws std::system_error.
    void confine(pid_t renderer, std::uint64_t bytes) const;

private:
    std::filesystem::path renderers_;
};

}  // namespace goldpipe::launcher
