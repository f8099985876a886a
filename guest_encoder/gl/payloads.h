// How the program's pointers and texts become fields.
#pragma once

#include <algorithm>
#include <cstring>
#include <limits>

#include "transport/api/sizes.h"
#include "transport/wire/format.h"

namespace goldpipe::guest {

/// A pointer that stands for an offset into a buffer.
inline std::uint64_t offset_of(const void* pointer) {
    return reinterpret_cast<std::uintptr_t>(pointer);
}

/// A GLsync or an EGL object is a 32-bit number in a pointer's clothing. Anything larger becomes
/// a number that names nothing.
inline std::uint32_t number_of(const void* handle) {
    return std::min<std::uint64_t>(offset_of(handle), std::numeric_limits<std::uint32_t>::max());
}

/// For a call's few values, which cross as they are. Null reads as zeros.
template <std::size_t Count, typename T>
std::array<T, Count> values_at(const T* values) {
    std::array<T, Count> copy{};
    if (values != nullptr) std::memcpy(copy.data(), values, sizeof(copy));
    return copy;
}

/// Offsets or sizes, which have 64 bits on the wire whatever they have in the guest.
class Widened {
public:
    Widened(const GLintptr* values, Size count) : values_(values), count_(count) {}

    [[nodiscard]] bool is_null() const { return values_ == nullptr; }
    [[nodiscard]] std::uint64_t size() const {
        return is_null() ? 0 : (count_ * sizeof(std::int64_t)).value();
    }
    void write_to(auto& sink) const {
        for (const std::int64_t value : std::span(values_, count_.value()))
            sink.write(&value, sizeof(value));
    }

private:
    const GLintptr* values_;
    Size count_;
};

/// Names and values in pairs, without the GL_NONE that ends them.
inline wire::Bytes attribute_list(const GLint* list) {
    std::size_t count = 0;
    while (list != nullptr && list[count] != GL_NONE) count += 2;
    return {list, count * sizeof(GLint)};
}

/// A negative `length` means that the text is terminated.
inline wire::Bytes text(const GLchar* characters, GLsizei length) {
    if (characters == nullptr) return {};
    return {characters, length < 0 ? std::strlen(characters) : length};
}

/// Texts one after the other, each with a terminator.
class TextList {
public:
    /// `lengths` may be null, and any of them negative, for terminated texts.
    TextList(GLsizei count, const GLchar* const* texts, const GLint* lengths)
        : count_(count), texts_(texts), lengths_(lengths) {
        for (GLsizei i = 0; texts != nullptr && i < count; ++i) size_ += length_of(i) + 1;
    }

    [[nodiscard]] bool is_null() const { return texts_ == nullptr; }
    [[nodiscard]] std::uint64_t size() const { return size_; }
    void write_to(auto& sink) const {
        for (GLsizei i = 0; i < count_; ++i) {
            wire::Bytes(texts_[i], length_of(i)).write_to(sink);
            sink.write("", 1);
        }
    }

private:
    [[nodiscard]] std::size_t length_of(GLsizei i) const {
        if (texts_[i] == nullptr) return 0;
        if (lengths_ == nullptr || lengths_[i] < 0) return std::strlen(texts_[i]);
        return ::strnlen(texts_[i], lengths_[i]);
    }

    GLsizei count_;
    const GLchar* const* texts_;
    const GLint* lengths_;
    std::uint64_t size_ = 0;
};

}  // namespace goldpipe::guest
