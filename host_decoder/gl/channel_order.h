// Between X11's order of channels and GL's.
#pragma once

#include <libyuv/convert_from_argb.h>

#include <cstdint>
#include <span>

namespace goldpipe::host {

inline void swap_red_and_blue(std::span<std::uint32_t> pixels) {
    auto* const bytes = reinterpret_cast<std::uint8_t*>(pixels.data());
    libyuv::ARGBToABGR(bytes, 0, bytes, 0, static_cast<int>(pixels.size()), 1);
}

}  // namespace goldpipe::host
