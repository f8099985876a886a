// One line on a terminal that shows how far slow work has come.
#pragma once

#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <iostream>
#include <string>

namespace goldpipe::launcher {

/// It prints nothing unless standard error is a terminal, and leaves nothing there.
class Progress {
public:
    explicit Progress(std::string label) : label_(std::move(label)) {}
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;
    ~Progress() { clear(); }

    /// From 0 to 1.
    void show(double part) {
        const auto now = std::chrono::steady_clock::now();
        if (!is_seen_ || now < due_) return;
        due_ = now + std::chrono::milliseconds(100);
        const auto percent = static_cast<int>(100 * std::clamp(part, 0.0, 1.0));
        std::string bar(percent / 4, '#');
        bar.resize(25, ' ');
        std::cerr << '\r' + label_ + " [" + bar + "] " + std::to_string(percent) + '%';
        is_shown_ = true;
    }

    void clear() {
        if (is_shown_) std::cerr << "\r\x1b[K";
        is_shown_ = false;
    }

private:
    const std::string label_;
    const bool is_seen_ = ::isatty(STDERR_FILENO) != 0;
    bool is_shown_ = false;
    std::chrono::steady_clock::time_point due_;
};

}  // namespace goldpipe::launcher
