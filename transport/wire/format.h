// How messages are laid out. docs/protocol.md describes the same in prose.
#pragma once

#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <type_traits>

namespace goldpipe::wire {

static_assert(std::endian::native == std::endian::little, "the wire is little-endian");

/// The largest body. A call that needs more gets GL_OUT_OF_MEMORY.
inline constexpr std::uint32_t kMaxBody = 1U << 30;

struct Header {
    std::uint32_t tag;   ///< A command's opcode, or a reply's Outcome.
    std::uint32_t size;  ///< Of the body that follows: a multiple of 4.
};

/// What every reply says about the current context.
struct Outcome {
    bool failed = false;          ///< This command raised a GL error, and its outputs mean nothing.
    bool error_pending = false;   ///< glGetError has something to report.
    bool debug_messages = false;  ///< Messages are waiting for the debug callback.
    bool is_staged = false;       ///< Its last payload is only the size of one in the stage.
};
static_assert(sizeof(Outcome) == sizeof(Header::tag));

constexpr std::uint64_t padded(std::uint64_t size) {
    return (size + 3) & ~std::uint64_t{3};
}

/// A field of varying size: a 32-bit length, that many bytes, and padding. `write_to(sink)` passes
/// the bytes to `sink.write(data, size)`, in as many pieces as it likes.
template <typename T>
concept Payload = requires(const T& payload) {
    { payload.is_null() } -> std::same_as<bool>;
    { payload.size() } -> std::same_as<std::uint64_t>;
};

/// A field of fixed size: its bytes, and padding. Never a pointer or a `long`, whose size varies.
template <typename T>
concept Scalar = std::is_trivially_copyable_v<T> && !std::is_pointer_v<T> && !Payload<T>;

/// The length that stands for a null pointer.
inline constexpr std::uint32_t kNullLength = 0xffffffff;

/// The payload of one contiguous range, or of a null pointer.
class Bytes {
public:
    Bytes() = default;
    Bytes(const void* data, std::uint64_t size) : data_(data), size_(data != nullptr ? size : 0) {}
    /// Never null, even when empty.
    template <typename T, std::size_t Extent>
    explicit Bytes(std::span<T, Extent> values)
        : Bytes(values.empty() ? static_cast<const void*>("") : values.data(),
                values.size_bytes()) {}
    explicit Bytes(std::string_view text) : Bytes(std::span(text)) {}

    [[nodiscard]] bool is_null() const { return data_ == nullptr; }
    [[nodiscard]] std::uint64_t size() const { return size_; }
    void write_to(auto& sink) const {
        if (size_ != 0) sink.write(data_, size_);
    }

private:
    const void* data_ = nullptr;
    std::uint64_t size_ = 0;
};

}  // namespace goldpipe::wire
