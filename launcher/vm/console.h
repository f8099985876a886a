// The last lines that a VM's console and QEMU itself have written.
#pragma once

#include <sys/socket.h>

#include <algorithm>
#include <string>

#include "transport/properties/text_file.h"
#include "transport/system/descriptor.h"
#include "transport/system/log.h"

namespace goldpipe::launcher::vm {

struct Console {
    /// Takes in what has come, without waiting. The socket is closed at its end.
    void catch_up() {
        std::array<char, 4096> part{};
        for (std::size_t count = 0; socket && count < kKept / part.size(); ++count) {
            const ssize_t size = ::recv(socket.get(), part.data(), part.size(), MSG_DONTWAIT);
            if (size < 0 && errno == EAGAIN) break;
            if (size <= 0) socket = {};
            text.append(part.data(), std::max<ssize_t>(size, 0));
        }
        text.erase(0, text.size() - std::min(text.size(), kKept));
    }

    /// After a panic they end with its cause, and not with the stack that follows that.
    void log_last_lines() {
        catch_up();
        std::vector<Line> lines = split_lines(text);
        const auto panic = std::ranges::find_if(lines, [](const Line& line) {
            return line.text.find("Kernel panic") != std::string::npos;
        });
        lines.erase(panic + (panic != lines.end() ? 1 : 0), lines.end());
        for (std::size_t i = lines.size() - std::min(lines.size(), kShownLines); i < lines.size();
             ++i)
            log_line("console: " + lines[i].text);
    }

    static constexpr std::size_t kKept = 64 << 10;
    static constexpr std::size_t kShownLines = 15;

    Descriptor socket;
    std::string text;
};

}  // namespace goldpipe::launcher::vm
