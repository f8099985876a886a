// What goldpipe's own composer may add to the flags of a hwc_display_contents_1_t.
#pragma once

#include <cstdint>

namespace goldpipe::android {

/// The last layer is a framebuffer target, whose `surfaceDamage` holds all that differs from the
/// frame before, in at most wire::kMostDamageRects rectangles.
inline constexpr std::uint32_t kTellsDamage = 1U << 31;

/// With that: the top layer's buffer will not change until the next frame has retired, whatever its
/// release fence says. So the host may show that buffer itself, and compose nothing.
inline constexpr std::uint32_t kLendsBuffer = 1U << 30;

}  // namespace goldpipe::android
