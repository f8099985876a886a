// How much memory a call's arguments describe. Guest and host apply the same rules.
#pragma once

#include <compare>
#include <concepts>
#include <cstdint>
#include <limits>

#include "transport/api/context_kind.h"
#include "transport/api/gl.h"

namespace goldpipe {

/// A count of bytes or values that cannot wrap: on overflow it stays larger than any limit.
/// A negative number counts as zero, because GL rejects it before touching memory.
class Size {
public:
    constexpr Size() = default;
    template <std::integral T>
    constexpr Size(T count) : value_(count > 0 ? count : 0) {}

    [[nodiscard]] constexpr std::uint64_t value() const { return value_; }

    friend constexpr Size operator+(Size left, Size right) {
        std::uint64_t sum = 0;
        return __builtin_add_overflow(left.value_, right.value_, &sum) ? kOverflow : sum;
    }
    friend constexpr Size operator*(Size left, Size right) {
        std::uint64_t product = 0;
        return __builtin_mul_overflow(left.value_, right.value_, &product) ? kOverflow : product;
    }
    // NOLINTNEXTLINE(modernize-use-nullptr): it mistakes the 0 that an ordering is compared with.
    friend constexpr auto operator<=>(const Size&, const Size&) = default;

private:
    static constexpr std::uint64_t kOverflow = std::numeric_limits<std::uint64_t>::max();
    std::uint64_t value_ = 0;
};

// A rule that takes a `kind` knows desktop GL's enums only in a desktop context. So what crosses
// for an ES call is the same in every release.

/// How many values a parameter such as GL_VIEWPORT has, in whichever call it appears. Lists whose
/// length only the driver knows are not covered. The answer holds for the names of the versions and
/// extensions that the pipe carries, and the host passes no other name to the driver.
int value_count(ContextKind kind, GLenum name);

/// The bytes in one pixel, or 0 if the format or the type is unknown.
int pixel_size(ContextKind kind, GLenum format, GLenum type);
/// The same in bits, so that it covers GL_BITMAP.
int pixel_bits(ContextKind kind, GLenum format, GLenum type);

/// The bytes in one of glCallLists's names, or 0 if the type is not legal.
int list_name_size(GLenum type);

/// The values in one control point of an evaluator, or 0 if the target is not legal.
int map_components(GLenum target);
/// The values that glMap1* and glMap2* read, or 0 if they must fail.
Size map1_count(GLenum target, GLint stride, GLint order);
Size map2_count(GLenum target, GLint u_stride, GLint u_order, GLint v_stride, GLint v_order);

/// The bytes in one vertex of an array, or 0 if the size or the type is not legal.
int vertex_size(GLint components, GLenum type);

/// The bytes in one index, or 0 if the type is not legal.
int index_size(GLenum type);

}  // namespace goldpipe
