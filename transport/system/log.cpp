#include "transport/system/log.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cstdio>
#include <mutex>
#include <utility>

#include "transport/system/uncancellable.h"

namespace goldpipe {

namespace {

using Clock = std::chrono::steady_clock;

constexpr std::chrono::seconds kLineCost{1};
constexpr int kBurst = 20;

std::atomic<bool> is_limited = false;

/// Whether the byte at `index` is a control character, or a part of one in UTF-8.
bool is_control(std::string_view text, std::size_t index) {
    const auto code = [&](std::size_t at) {
        return at < text.size() ? static_cast<unsigned char>(text[at]) : 0;
    };
    const auto starts_wide_one = [&](std::size_t at) {
        return code(at) == 0xc2 && code(at + 1) >= 0x80 && code(at + 1) < 0xa0;
    };
    return code(index) < 0x20 || code(index) == 0x7f || starts_wide_one(index) ||
           starts_wide_one(index - 1);
}

void write_line(std::string_view text) {
    constexpr std::string_view kPrefix = "goldpipe: ";
    constexpr std::string_view kDigits = "0123456789abcdef";
    constexpr std::size_t kLongestEscapeAndNewline = 5;

    // On the stack, because this also reports that memory has run out.
    std::array<char, 4096> line{};
    std::size_t size = kPrefix.copy(line.data(), kPrefix.size());
    for (std::size_t i = 0; i < text.size(); ++i) {
        const char character = text[i];
        if (size + kLongestEscapeAndNewline > line.size()) break;
        const auto code = static_cast<unsigned char>(character);
        if (!is_control(text, i)) {
            line[size++] = character;
            continue;
        }
        for (const char part : {'\\', 'x', kDigits[code / 16], kDigits[code % 16]}) {
            line[size++] = part;
        }
    }
    line[size++] = '\n';
    const Uncancellable uncancellable;
    [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, line.data(), size);
}

}  // namespace

void limit_log_rate() {
    is_limited = true;
}

void log_line(std::string_view text) noexcept {
    if (!is_limited) return write_line(text);

    static std::mutex mutex;
    static Clock::time_point paid_until;
    static unsigned long left_out = 0;
    const std::lock_guard lock(mutex);
    const Clock::time_point now = Clock::now();
    if (paid_until > now + (kBurst - 1) * kLineCost) {
        ++left_out;
        return;
    }
    paid_until = std::max(paid_until, now) + kLineCost;
    if (left_out != 0) {
        std::array<char, 64> notice{};
        std::snprintf(notice.data(), notice.size(), "%lu lines were left out of the log",
                      std::exchange(left_out, 0));
        write_line(notice.data());
    }
    write_line(text);
}

}  // namespace goldpipe
