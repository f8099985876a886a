// Screenshots as PNG files.
#pragma once

#include "launcher/renderer/link.h"

namespace goldpipe::launcher {

/// The picture is not empty.
std::string encode_png(const Picture& picture);

}  // namespace goldpipe::launcher
