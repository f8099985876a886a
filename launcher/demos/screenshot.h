// Saves what has been drawn as a PNG.
#pragma once

#include <string>

#include "launcher/demos/size.h"

namespace goldpipe::demo {

/// Reads the current framebuffer, writes it to `path`, and says so on standard output.
void save_screenshot(const std::string& path, Size size);

}  // namespace goldpipe::demo
