// Files that the user names for results: checked before a run, and left alone until it has one.
#pragma once

#include <string>
#include <string_view>

namespace goldpipe::launcher {

/// Throws, naming the cause, if `path` could not be written. Leaves no trace either way.
void require_writable(const std::string& path);

/// Writes through links, and to pipes and devices, as a shell's ">" does.
void write_file(const std::string& path, std::string_view text);

}  // namespace goldpipe::launcher
