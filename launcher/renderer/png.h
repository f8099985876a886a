// Screenshots as PNG files.
#pragma once

#include "launcher/renderer/link.h"

namespace goldpipe::launcher {

/// The picture is not empty.
std::string encode_png(const Picture& picture);
/// Throws if it is empty, and then leaves the file as it was.
void save_screenshot(const std::string& path, const Picture& picture);

}  // namespace goldpipe::launcher
