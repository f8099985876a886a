// Settings files, however an editor has saved them.
#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>
#include <vector>

namespace goldpipe {

/// The text says where the setting is, what is wrong with it, and what would be right.
class BadSetting : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

struct Line {
    int number;
    std::string text;
};

/// Less spaces, tabs and no-break spaces at either end.
std::string_view trimmed(std::string_view text);

/// Trimmed, and without blank lines and # comments. Any of CR, LF and CRLF ends a line.
std::vector<Line> split_lines(std::string_view text);

/// The same for a file of at most 1 MiB, in UTF-8 or UTF-16. Throws BadSetting.
std::vector<Line> read_lines(const std::filesystem::path& path);

}  // namespace goldpipe
