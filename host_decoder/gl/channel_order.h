// Between X11's order of channels and GL's.
#pragma once

#include <cstdint>
#include <span>

namespace goldpipe::host {

inline void swap_red_and_blue(std::span<std::uint32_t> pixels) {
    for (std::uint32_t& pixel : pixels) {
        pixel = (pixel & 0xff00ff00) | (pixel & 0xff) << 16 | (pixel >> 16 & 0xff);
    }
}

}  // namespace goldpipe::host
