// The formats and modifiers that a dma-buf of ours can have.
#pragma once

#include <libdrm/drm_fourcc.h>

#include <algorithm>

#include "transport/api/buffer_layout.h"

namespace goldpipe::android {

struct DrmFormat {
    std::uint32_t code;
    PixelFormat pixels;
    std::uint32_t opaque_code;  ///< That of the same layout with no alpha.
    /// Android has no BGRX, so the CPU's view of one is made by exchanging red and blue.
    bool is_exchanged = false;
};

inline constexpr std::array<DrmFormat, 7> kDrmFormats{{
    {DRM_FORMAT_ARGB8888, PixelFormat::kBgra8888, DRM_FORMAT_XRGB8888},
    {DRM_FORMAT_XRGB8888, PixelFormat::kRgbx8888, DRM_FORMAT_XRGB8888, true},
    {DRM_FORMAT_ABGR8888, PixelFormat::kRgba8888, DRM_FORMAT_XBGR8888},
    {DRM_FORMAT_XBGR8888, PixelFormat::kRgbx8888, DRM_FORMAT_XBGR8888},
    {DRM_FORMAT_RGB565, PixelFormat::kRgb565, DRM_FORMAT_RGB565},
    {DRM_FORMAT_ABGR2101010, PixelFormat::kRgba1010102, DRM_FORMAT_XBGR2101010},
    {DRM_FORMAT_ABGR16161616F, PixelFormat::kRgbaFp16, DRM_FORMAT_XBGR16161616F},
}};

/// No other driver has this modifier, so a compositor that lists it draws through the pipe.
inline constexpr std::uint64_t kHostModifier = 0x00676f6c64706970;
/// The host chooses the layout either way. The kernel's planes list only the linear one.
inline constexpr std::array<std::uint64_t, 2> kModifiers{DRM_FORMAT_MOD_LINEAR, kHostModifier};

inline bool is_usable_modifier(std::uint64_t modifier) {
    return modifier == DRM_FORMAT_MOD_INVALID || std::ranges::count(kModifiers, modifier) != 0;
}

// These give null for one that is not in the table.
inline const DrmFormat* find_drm_format(std::uint32_t code) {
    const auto* const found = std::ranges::find(kDrmFormats, code, &DrmFormat::code);
    return found != kDrmFormats.end() ? found : nullptr;
}
inline const DrmFormat* find_drm_format(PixelFormat pixels) {
    const auto* const found = std::ranges::find(kDrmFormats, pixels, &DrmFormat::pixels);
    return found != kDrmFormats.end() ? found : nullptr;
}

}  // namespace goldpipe::android
