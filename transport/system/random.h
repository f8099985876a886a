// Unguessable bytes, for tokens and process keys.
#pragma once

#include <sys/random.h>

#include <array>
#include <cstdint>
#include <string>

#include "transport/system/descriptor.h"

namespace goldpipe {

template <std::size_t Size>
std::array<std::uint8_t, Size> random_bytes() {
    static_assert(Size <= 256, "getentropy gives no more at once");
    std::array<std::uint8_t, Size> bytes{};
    if (::getentropy(bytes.data(), bytes.size()) != 0) throw_errno("getentropy");
    return bytes;
}

/// 128 bits, in hexadecimal.
inline std::string random_token() {
    constexpr std::string_view kDigits = "0123456789abcdef";
    std::string token;
    for (const std::uint8_t byte : random_bytes<32>()) token += kDigits[byte % kDigits.size()];
    return token;
}

}  // namespace goldpipe
