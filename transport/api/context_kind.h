// The API, the profile and the version of a GL context, on which many of GL's rules depend.
#pragma once

#include <cstdint>
#include <string_view>

namespace goldpipe {

/// Desktop GL before 3.1 has no profiles, and counts as kCompatibility.
enum class Profile : std::uint32_t { kEs, kCore, kCompatibility };

/// It crosses the wire as it is.
struct ContextKind {
    Profile profile = Profile::kEs;
    std::int32_t version = 0;  ///< 31 for 3.1.

    [[nodiscard]] constexpr bool is_es() const { return profile == Profile::kEs; }
    [[nodiscard]] constexpr bool is_es1() const { return is_es() && version < 20; }
    [[nodiscard]] constexpr bool is_desktop() const { return !is_es(); }
    [[nodiscard]] constexpr bool is_core() const { return profile == Profile::kCore; }
    [[nodiscard]] constexpr bool is_compatibility() const {
        return profile == Profile::kCompatibility;
    }
    [[nodiscard]] constexpr bool has_fixed_function() const {
        return is_es1() || is_compatibility();
    }
    /// For a feature that came with one version of ES, and with another of desktop GL.
    [[nodiscard]] constexpr bool is_at_least(int es, int desktop) const {
        return version >= (is_es() ? es : desktop);
    }
};

/// Desktop GL has persistent mappings from 4.4 on, so a context without them stops here.
inline constexpr int kLastVersionWithoutRegions = 43;

constexpr std::string_view buffer_storage_extension(ContextKind kind) {
    return kind.is_es() ? "GL_EXT_buffer_storage" : "GL_ARB_buffer_storage";
}

/// That which gives glVertexAttribDivisor to a version that lacks it.
constexpr std::string_view divisors_extension(ContextKind kind) {
    return kind.is_es() ? "GL_EXT_instanced_arrays" : "GL_ARB_instanced_arrays";
}

}  // namespace goldpipe
