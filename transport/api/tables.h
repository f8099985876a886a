// Facts about the API, which transport/generator fills in.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <string_view>

#include "transport/api/context_kind.h"

namespace goldpipe {

struct KnownExtension {
    std::string_view name;
    std::uint32_t opcode_count;  ///< How many a host must know, to have all of its calls.
};

extern const std::span<const std::string_view> kOpcodeNames;
/// These two are sorted by name.
extern const std::span<const KnownExtension> kEsExtensions;
extern const std::span<const KnownExtension> kDesktopExtensions;
/// The GL_MAX_* enums.
extern const std::span<const std::uint32_t> kLimitNames;
/// A bit for each enum of the versions and extensions that the pipe carries.
extern const std::span<const std::uint32_t> kKnownEnumBits;
/// The same for ES 1.1 and its extensions.
extern const std::span<const std::uint32_t> kEs1EnumBits;

/// Null unless the pipe carries it.
inline const KnownExtension* find_extension(ContextKind kind, std::string_view name) {
    const auto all = kind.is_es() ? kEsExtensions : kDesktopExtensions;
    const auto found = std::ranges::lower_bound(all, name, {}, &KnownExtension::name);
    return found != all.end() && found->name == name ? &*found : nullptr;
}

inline bool is_known_enum(std::uint32_t value,
                          std::span<const std::uint32_t> bits = kKnownEnumBits) {
    return value / 32 < bits.size() && (bits[value / 32] >> value % 32 & 1) != 0;
}

}  // namespace goldpipe
