#include "transport/system/log.h"

#include <unistd.h>

#include <array>

namespace goldpipe {

void log_line(std::string_view text) noexcept {
    constexpr std::string_view kPrefix = "goldpipe: ";
    constexpr std::string_view kDigits = "0123456789abcdef";
    constexpr std::size_t kLongestEscapeAndNewline = 5;

    // On the stack, because this also reports that memory has run out.
    std::array<char, 4096> line{};
    std::size_t size = kPrefix.copy(line.data(), kPrefix.size());
    for (const char character : text) {
        if (size + kLongestEscapeAndNewline > line.size()) break;
        const auto code = static_cast<unsigned char>(character);
        if (code >= 0x20 && code != 0x7f) {
            line[size++] = character;
            continue;
        }
        for (const char part : {'\\', 'x', kDigits[code / 16], kDigits[code % 16]}) {
            line[size++] = part;
        }
    }
    line[size++] = '\n';
    [[maybe_unused]] const ssize_t written = ::write(STDERR_FILENO, line.data(), size);
}

}  // namespace goldpipe
