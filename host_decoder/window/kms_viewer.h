// Shows the software renderer's frames on a VM's virtio-gpu display.
#pragma once

#include "host_decoder/screen/screen.h"

namespace goldpipe::host {

/// Null if the machine has no such display, or another program has it. The screen takes the
/// display's mode, and its input too if the device is goldpipe's own.
std::unique_ptr<Viewer> open_kms_viewer(Screen& screen);

}  // namespace goldpipe::host
