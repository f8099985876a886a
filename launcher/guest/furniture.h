// What a system's init and udev would give a VM's programs: folders, /etc, and devices to open.
#pragma once

#include "launcher/guest/input_devices.h"
#include "launcher/vm_protocol/job.h"

namespace goldpipe::launcher::vm {

inline constexpr const char* kHome = "/run/home";
inline constexpr const char* kRuntime = "/run/user";
inline constexpr const char* kRenderNode = "/dev/dri/renderD128";

// These throw std::runtime_error.
void furnish(const Job& job);
/// libinput passes over a device that udev has not classified.
void announce(const InputDevices& devices);

}  // namespace goldpipe::launcher::vm
