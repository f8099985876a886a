// How long a replay's frames took, in memory that does not grow with their number.
#pragma once

#include <chrono>
#include <optional>
#include <sstream>
#include <string>

namespace goldpipe::launcher {

class FrameTimes {
public:
    /// Each also goes to the CSV file at `path`, if there is one.
    explicit FrameTimes(std::optional<std::string> path);

    void add(std::chrono::duration<double, std::milli> time);
    /// Throws if the file could not be written.
    void finish();

    [[nodiscard]] std::uint64_t count() const { return count_; }
    [[nodiscard]] std::string summary() const;

private:
    const std::optional<std::string> path_;
    std::ostringstream text_;
    std::uint64_t count_ = 0;
    double total_ = 0;
    double longest_ = 0;
    std::uint64_t slowest_frame_ = 0;
};

}  // namespace goldpipe::launcher
