// Files that the user names for results: checked before a run, and left alone until it has one.
#pragma once

#include <string>
#include <string_view>

#include "transport/system/descriptor.h"

namespace goldpipe::launcher {

/// Throws, naming the cause, if `path` could not be written. Leaves no trace either way.
void require_writable(const std::string& path);

/// Empties it first.
Descriptor create_file(const std::string& path);
/// False if it failed, with the cause in errno.
[[nodiscard]] bool write_all(int file, std::string_view bytes);

/// Until `from` ends. False if `to` failed first.
bool copy_all(int from, int to);

/// Writes through links, and to pipes and devices, as a shell's ">" does.
void write_file(const std::string& path, std::string_view text);

}  // namespace goldpipe::launcher
