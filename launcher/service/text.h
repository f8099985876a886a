// Text on its way between a guest and the control service's callers.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace goldpipe::launcher {

inline constexpr std::size_t kLongestTypedText = 64 << 10;

/// Whatever is not well-formed becomes U+FFFD.
std::string as_utf8(std::string_view bytes);

/// The X11 keysyms that type it. Throws std::invalid_argument if it cannot be typed.
std::vector<std::uint32_t> symbols_of(std::string_view text);

}  // namespace goldpipe::launcher
