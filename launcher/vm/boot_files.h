// The kernel and the initramfs that a VM boots, from the user's cache.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "launcher/process/signals.h"

namespace goldpipe::launcher::vm {

/// A kernel, as Debian's package lays it out under some root.
struct Kernel {
    /// The newest under `root`, or else in goldpipe's own vm/ folder, or else the system's. Throws,
    /// naming the package.
    static Kernel find(const std::optional<std::string>& root);

    std::filesystem::path image;
    std::filesystem::path modules;
};

struct BootFiles {
    /// Makes whichever the cache lacks. With no cache they go in the `spare` folder.
    BootFiles(const Kernel& source, const std::filesystem::path& spare,
              const InheritedSignals& signals);

    std::filesystem::path kernel;
    std::filesystem::path initramfs;
};

}  // namespace goldpipe::launcher::vm
