#include "launcher/renderer/memory_watch.h"

#include <fstream>

#include "transport/system/log.h"

namespace goldpipe::launcher {
namespace {

using std::chrono::milliseconds;

/// No process fills pages much faster than this, so there is no need to look sooner.
constexpr std::uint64_t kBytesInAMillisecond = 2 << 20;
constexpr milliseconds kSoonest{100};
constexpr milliseconds kLatest{8000};

/// Its own pages, wherever they are. Those of a VM or a ring are its guest's too, and are left out.
std::uint64_t bytes_of(pid_t process) {
    std::ifstream status("/proc/" + std::to_string(process) + "/status");
    std::uint64_t total = 0;
    for (std::string line; std::getline(status, line);) {
        if (line.starts_with("RssAnon:") || line.starts_with("VmSwap:"))
            total += std::stoull(line.substr(line.find(':') + 1)) << 10;
    }
    return total;
}

void end(pid_t renderer, std::uint64_t bytes, const std::string& reason) {
    log_line("a renderer has taken " + std::to_string(bytes >> 20) + " MiB, " + reason);
    ::kill(renderer, SIGKILL);
}

void do_without(const std::system_error& error) {
    log_line(std::string("going on without the delegated cgroup: ") + error.what());
}

}  // namespace

MemoryWatch::MemoryWatch(const host::Limits& limits, std::optional<std::uint32_t> total_mebibytes)
    : ceiling_(host::ceiling_mebibytes(limits) << 20),
      total_(total_mebibytes ? std::optional(std::uint64_t{*total_mebibytes} << 20)
                             : std::nullopt) {
    try {
        // A run that falls back to software makes a second watch, from within `launcher`.
        static const std::optional<std::filesystem::path> own = ControlGroup::find_delegated();
        if (own) group_.emplace(*own, total_);
    } catch (const std::system_error& error) {
        do_without(error);
    }
}

void MemoryWatch::admit(pid_t renderer) {
    due_ = {};
    try {
        if (group_) group_->confine(renderer, ceiling_);
    } catch (const std::system_error& error) {
        do_without(error);
    }
}

Clock::time_point MemoryWatch::check(std::span<const pid_t> renderers) {
    if (renderers.empty()) return kNever;
    if (Clock::now() < due_) return due_;
    std::pair<std::uint64_t, pid_t> largest;
    std::uint64_t sum = 0;
    for (const pid_t renderer : renderers) {
        const std::uint64_t bytes = bytes_of(renderer);
        if (bytes > ceiling_) {
            end(renderer, bytes,
                "past the ceiling of " + std::to_string(ceiling_ >> 20) +
                    " MiB (--max-gpu-memory)");
            continue;
        }
        largest = std::max(largest, {bytes, renderer});
        sum += bytes;
    }
    std::uint64_t room = ceiling_ - largest.first;
    if (total_) room = std::min(room, *total_ - std::min(*total_, sum));
    if (total_ && sum > *total_) {
        end(largest.second, largest.first,
            "the most of any, and all are past the limit of " + std::to_string(*total_ >> 20) +
                " MiB (--max-total-memory)");
    }
    const milliseconds wait(static_cast<milliseconds::rep>(room / kBytesInAMillisecond));
    return due_ = Clock::now() + std::clamp(wait, kSoonest, kLatest);
}

std::uint32_t usual_total_mebibytes() {
    return (::sysconf(_SC_PHYS_PAGES) * ::sysconf(_SC_PAGESIZE) >> 20) * 3 / 4;
}

}  // namespace goldpipe::launcher
