// Takes fields off the front of a message that may be anything, and may have been cut short.
#pragma once

#include <algorithm>
#include <string_view>

#include "transport/wire/format.h"

namespace goldpipe::launcher {

/// Zeros follow the end of `bytes`.
template <typename T>
T take(std::string_view& bytes) {
    T value{};
    bytes.remove_prefix(bytes.copy(reinterpret_cast<char*>(&value), sizeof(value)));
    return value;
}

/// As much of it as there is. A null one is empty.
inline std::string_view take_payload(std::string_view& rest) {
    const auto length = take<std::uint32_t>(rest);
    if (length == wire::kNullLength) return {};
    const std::string_view bytes = rest.substr(0, length);
    rest.remove_prefix(std::min<std::uint64_t>(rest.size(), wire::padded(length)));
    return bytes;
}

}  // namespace goldpipe::launcher
