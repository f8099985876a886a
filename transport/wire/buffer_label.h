// The last bytes of a dma-buf that stands for a colour buffer. Its other bytes are not used: the
// pixels are on the host.
#pragma once

#include "transport/wire/screen_messages.h"

namespace goldpipe::wire {

struct BufferLabel {
    static constexpr std::array<char, 8> kMagic{'g', 'o', 'l', 'd', 'b', 'u', 'f', '1'};

    // The guest writes these three.
    std::array<char, 8> magic = kMagic;
    BufferShape shape;
    std::uint32_t drm_format = 0;
    /// The device writes this. The buffer lives for as long as the resource does.
    BufferKey key{};
    /// How many swaps into the buffer have been sent. Whoever sends one adds to this.
    std::uint32_t swaps = 0;
};
static_assert(sizeof(BufferLabel) == 48);

}  // namespace goldpipe::wire
