#include "guest_encoder/gl/vertex_values.h"

#include <cmath>
#include <cstring>
#include <limits>

namespace goldpipe::guest {
namespace {

template <typename T>
T element(const std::byte* bytes, int index) {
    T value{};
    std::memcpy(&value, bytes + index * sizeof(T), sizeof(T));
    return value;
}

/// A signed one is normalized as glColor3b's arguments are.
template <typename T>
GLdouble integer(const std::byte* bytes, int index, bool is_normalized) {
    const GLdouble value = element<T>(bytes, index);
    constexpr GLdouble kRange = std::numeric_limits<std::make_unsigned_t<T>>::max();
    return is_normalized ? (std::is_signed_v<T> ? 2 * value + 1 : value) / kRange : value;
}

/// One with no sign, and an exponent of five bits above its mantissa.
GLdouble small_float(unsigned bits, int mantissa_bits) {
    const unsigned one = 1U << mantissa_bits;
    const unsigned mantissa = bits % one;
    const int exponent = static_cast<int>(bits / one % 32);
    if (exponent == 31) return mantissa == 0 ? HUGE_VAL : std::nan("");
    return std::ldexp(exponent == 0 ? mantissa : mantissa + one,
                      std::max(exponent, 1) - 15 - mantissa_bits);
}

GLdouble packed(GLuint word, int index, bool is_signed, bool is_normalized) {
    const int range = index < 3 ? 1024 : 4;
    int value = static_cast<int>((word >> (10 * index)) % range);
    if (is_signed && value >= range / 2) value -= range;
    const int largest = (is_signed ? range / 2 : range) - 1;
    return is_normalized ? std::max(static_cast<GLdouble>(value) / largest, -1.0) : value;
}

GLdouble component(GLenum type, const std::byte* bytes, int index, bool is_normalized) {
    switch (type) {
    case GL_BYTE: return integer<GLbyte>(bytes, index, is_normalized);
    case GL_UNSIGNED_BYTE: return integer<GLubyte>(bytes, index, is_normalized);
    case GL_SHORT: return integer<GLshort>(bytes, index, is_normalized);
    case GL_UNSIGNED_SHORT: return integer<GLushort>(bytes, index, is_normalized);
    case GL_INT: return integer<GLint>(bytes, index, is_normalized);
    case GL_UNSIGNED_INT: return integer<GLuint>(bytes, index, is_normalized);
    case GL_FIXED: return element<GLfixed>(bytes, index) / 65536.0;
    case GL_FLOAT: return element<GLfloat>(bytes, index);
    case GL_DOUBLE: return element<GLdouble>(bytes, index);
    case GL_HALF_FLOAT: {
        const unsigned half = element<GLushort>(bytes, index);
        return (half >= 0x8000 ? -1 : 1) * small_float(half, 10);
    }
    case GL_INT_2_10_10_10_REV:
    case GL_UNSIGNED_INT_2_10_10_10_REV:
        return packed(element<GLuint>(bytes, 0), index, type == GL_INT_2_10_10_10_REV,
                      is_normalized);
    case GL_UNSIGNED_INT_10F_11F_11F_REV:
        return small_float(element<GLuint>(bytes, 0) >> (11 * (index % 3)), index < 2 ? 6 : 5);
    default: return 0;
    }
}

}  // namespace

std::array<GLdouble, 4> vertex_values(const wire::ArrayFormat& format, const std::byte* bytes) {
    std::array<GLdouble, 4> values{0, 0, 0, 1};
    for (int i = 0; i < std::min(format.components, 4); ++i)
        values[i] = component(format.type, bytes, i, format.normalized != GL_FALSE);
    if (format.components == GL_BGRA) std::swap(values[0], values[2]);
    return values;
}

}  // namespace goldpipe::guest
