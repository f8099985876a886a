// Android's hardware modules and native handles, binary-compatible with its hardware.h and
// native_handle.h. The names are Android's, so a source file includes either these or those.
#pragma once

#include <cstddef>
#include <cstdint>

namespace goldpipe::android {

/// Picks a size or an offset by the width of a pointer, for the static asserts.
constexpr std::size_t by_width(std::size_t narrow, std::size_t wide) {
    return sizeof(void*) == 4 ? narrow : wide;
}

constexpr std::uint32_t tag(const char (&letters)[5]) {
    return letters[0] << 24 | letters[1] << 16 | letters[2] << 8 | letters[3];
}

}  // namespace goldpipe::android

/// `numFds` descriptors follow it in memory, and then `numInts` integers.
struct native_handle_t {
    int version;  ///< sizeof(native_handle_t).
    int numFds;
    int numInts;
};
static_assert(sizeof(native_handle_t) == 12);
using buffer_handle_t = const native_handle_t*;

inline constexpr std::uint32_t HARDWARE_MODULE_TAG = goldpipe::android::tag("HWMT");
inline constexpr std::uint32_t HARDWARE_DEVICE_TAG = goldpipe::android::tag("HWDT");

struct hw_module_t;
struct hw_device_t;

struct hw_module_methods_t {
    int (*open)(const hw_module_t* module, const char* id, hw_device_t** device);
};

/// A module's library exports one of these, at the start of the symbol HMI.
struct hw_module_t {
    std::uint32_t tag;
    std::uint16_t module_api_version;
    std::uint16_t hal_api_version;
    const char* id;
    const char* name;
    const char* author;
    hw_module_methods_t* methods;
    void* dso;
    std::uintptr_t reserved[25];
};
static_assert(sizeof(hw_module_t) == goldpipe::android::by_width(128, 248));
static_assert(offsetof(hw_module_t, methods) == goldpipe::android::by_width(20, 32));

struct hw_device_t {
    std::uint32_t tag;
    std::uint32_t version;
    hw_module_t* module;
    std::uintptr_t reserved[12];
    int (*close)(hw_device_t* device);
};
static_assert(sizeof(hw_device_t) == goldpipe::android::by_width(64, 120));

// In libgoldpipe_hardware. Like everything in these headers they return 0 or a negated errno,
// except that the sync calls return -1 and set errno, as Android's do.
extern "C" {
/// `id` is "gralloc" or "hwcomposer".
[[gnu::visibility("default")]] int hw_get_module(const char* id, const hw_module_t** module);
/// A negative timeout waits for ever.
[[gnu::visibility("default")]] int sync_wait(int fence, int milliseconds);
/// A new fence that signals when both have.
[[gnu::visibility("default")]] int sync_merge(const char* name, int one, int other);
}
