// What each family of drivers needs of the kernel. A family whose device this machine lacks gets
// nothing.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>
#include <vector>

namespace goldpipe::host::sandbox {

struct DriverFamily {
    const char* witness;  ///< It exists where the family is in use. Null for always.
    std::vector<std::string_view> devices;  ///< What its files in /dev start with.
    std::vector<std::uint8_t> ioctl_types;
    bool needs_shared_memory_files = false;
    /// Its requests of type 'T', which the terminal's share.
    bool has_timeslice_groups = false;
};

inline std::vector<DriverFamily> driver_families() {
    std::vector<DriverFamily> families{
        // DRM, dma-buf and sync files: all of Mesa's, and the kernel's side of NVIDIA's.
        {nullptr, {"dri", "null", "zero"}, {'d', 'b', '>'}},
        {"/dev/udmabuf", {"udmabuf"}, {'u'}},
        // NVIDIA's resource manager, and its mode setting.
        {"/dev/nvidiactl", {"nvidia"}, {'F', 'm'}, true},
        // Tegra's memory, channels, GPU and address spaces.
        {"/dev/nvmap", {"nvmap", "nvhost-", "nvgpu", "host1x"}, {'N', 'H', 'G', 'A'}, true, true},
        {"/dev/dxg", {"dxg"}, {'G'}},  // WSL.
        {"/dev/mali0", {"mali"}, {0x80}},
    };
    std::erase_if(families, [](const DriverFamily& each) {
        std::error_code then_it_is_absent;
        return each.witness != nullptr && !std::filesystem::exists(each.witness, then_it_is_absent);
    });
    return families;
}

}  // namespace goldpipe::host::sandbox
