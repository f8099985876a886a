// The renderer that a guest in software mode starts for itself, when no launcher has. All of a
// user's processes share it, and it leaves soon after the last of them.
#pragma once

#include "transport/system/descriptor.h"

namespace goldpipe {

/// It takes no arguments, and goes into the background at once.
inline constexpr const char* kSoftwareRendererProgram = "goldpipe-software-renderer";
inline constexpr int kSoftwareListenerFd = 3;

inline constexpr const char* kSoftwareMeetingPlace = "software";

/// Starts it if need be.
Descriptor connect_to_software_renderer();

}  // namespace goldpipe
