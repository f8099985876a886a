// What the first process of a VM finds around it. The initramfs is one flat folder.
#pragma once

namespace goldpipe::launcher::vm {

/// The modules' files, one on each line, in the order in which to load them.
inline constexpr const char* kModuleList = "modules";
inline constexpr const char* kAgentFile = "agent";
inline constexpr const char* kUsrTag = "usr";
/// The kernel's command line sets this variable if the guest's console is to be on its display.
inline constexpr const char* kConsoleVariable = "goldpipe_console";

/// For a folder that does not change while the guest runs, and for one that may.
inline constexpr const char* kReadOnlyMount =
    "trans=virtio,version=9p2000.L,cache=loose,msize=512000";
inline constexpr const char* kWritableMount =
    "trans=virtio,version=9p2000.L,cache=mmap,msize=512000";

}  // namespace goldpipe::launcher::vm
