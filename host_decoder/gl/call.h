// One command from a guest. Every byte of it is read through here, with its bounds checked.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <vector>

#include "host_decoder/limits/transit.h"
#include "transport/api/sizes.h"
#include "transport/wire/messages.h"
#include "transport/wire/writer.h"

namespace goldpipe::host {

/// The command is well formed, but the host will not pass it on. The program gets `error`.
struct Refusal : std::exception {
    explicit Refusal(GLenum gl_error) : error(gl_error) {}
    [[nodiscard]] const char* what() const noexcept override { return "there is no memory for it"; }

    GLenum error;
};

/// What the driver gets where the program passed a null pointer.
enum class Null { kPassedOn, kReadsAsZeros };

/// Memory that the guest can still change. It may be copied, or given to the driver as pixels or
/// vertices, where any value is as good as another. Nothing may be decided by it.
class GuestBytes {
public:
    GuestBytes() = default;
    explicit GuestBytes(std::span<const std::byte> bytes) : bytes_(bytes) {}

    [[nodiscard]] const void* data() const { return bytes_.data(); }
    [[nodiscard]] const void* at(std::size_t offset) const { return bytes_.data() + offset; }
    [[nodiscard]] std::size_t size() const { return bytes_.size(); }

private:
    std::span<const std::byte> bytes_;
};

class Call {
public:
    /// The `limit` on a message is also that on each piece of scratch memory.
    Call(wire::Writer& replies, const Quota& limit, Transit& transit)
        : replies_(replies), limit_(limit), share_(transit) {}

    /// Room for the body of a command that is too large to be read in place. Empty if there is
    /// none.
    std::span<std::byte> room_for_body(std::size_t size) {
        holds_memory_ = true;
        return share_.take_block(size);
    }

    void start(std::span<const std::byte> body) {
        next_ = body.data();
        end_ = next_ + body.size();
        small_used_ = 0;
    }
    /// Frees the command's memory.
    void end() {
        if (!holds_memory_) [[likely]]
            return;
        large_.clear();
        share_.give_back();
        holds_memory_ = false;
    }
    [[nodiscard]] std::size_t size_left() const { return end_ - next_; }

    template <wire::Scalar T>
    [[gnu::always_inline]] T read() {
        T value;
        std::memcpy(&value, take(sizeof(T)).data(), sizeof(T));
        return value;
    }

    /// A payload of any size.
    [[gnu::always_inline]] GuestBytes payload() {
        const auto length = read<std::uint32_t>();
        return length == wire::kNullLength ? GuestBytes() : GuestBytes(take(length));
    }
    /// A payload that must have `size` bytes.
    GuestBytes bulk(Size size, Null null) { return sized(payload(), size, null); }
    /// The same for one that has been read.
    GuestBytes sized(GuestBytes bytes, Size size, Null null) {
        const bool is_right = bytes.data() != nullptr && size == bytes.size();
        return is_right ? bytes : stand_in_or_refuse(bytes, size, null);
    }

    /// A private copy of a payload that must have `count` values.
    template <typename T>
    std::span<T> array(Size count, Null null) {
        const GuestBytes bytes = bulk(count * sizeof(T), Null::kPassedOn);
        if (bytes.data() != nullptr) return copy_of<T>(bytes);
        return null == Null::kPassedOn ? std::span<T>() : zeros<T>(count);
    }

    /// The same for offsets or sizes, which have 64 bits on the wire whatever T has.
    template <typename T>
    std::span<T> narrowed(Size count) {
        const std::span<std::int64_t> wide = array<std::int64_t>(count, Null::kReadsAsZeros);
        const std::span<T> values = scratch<T>(wide.size());
        std::ranges::copy(wide, values.begin());
        return values;
    }
    /// A private copy of a payload of any number of values.
    template <typename T>
    std::span<T> list() {
        const GuestBytes bytes = payload();
        if (bytes.size() % sizeof(T) != 0) throw ProtocolError("a list ends in part of an item");
        return copy_of<T>(bytes);
    }

    /// A private copy of bytes that have been read.
    template <typename T>
    std::span<T> copy_of(GuestBytes bytes) {
        const std::size_t size = bytes.size() / sizeof(T) * sizeof(T);
        if (std::byte* const block = take_small(size + kSlackValues * sizeof(T))) {
            if (size != 0) std::memcpy(block, bytes.data(), size);
            std::memset(block + size, 0, kSlackValues * sizeof(T));
            return {reinterpret_cast<T*>(block), size / sizeof(T)};
        }
        const std::span<T> copy = scratch<T>(size / sizeof(T));
        if (!copy.empty()) std::memcpy(copy.data(), bytes.data(), copy.size_bytes());
        return copy;
    }

    /// A terminated copy of a text that must have `length` bytes, unless that is negative.
    const GLchar* text(GLsizei length, Null null);
    std::span<const GLchar*> texts(Size count);
    /// A terminated copy of a list of attributes, or null.
    const GLint* attributes();

    /// Call this before acting on the command.
    [[gnu::always_inline]] void finish() const {
        if (next_ != end_) refuse("it is longer than its arguments");
    }

    /// Zeroed memory that lasts until the next command. More zeros follow it, since drivers copy
    /// four values of a parameter whatever its count, and accept desktop GL's names in ES.
    template <typename T>
    std::span<T> scratch(Size count) {
        return {static_cast<T*>(allocate(count * sizeof(T), kSlackValues * sizeof(T))),
                static_cast<std::size_t>(count.value())};
    }

    /// Scratch memory for a `capacity` that the program chose, which is lowered to a sane one.
    template <typename T>
    std::span<T> buffer(GLsizei& capacity) {
        capacity = std::min<GLsizei>(
            capacity, std::min<std::uint64_t>(kLargestBuffer, limit_.limit) / sizeof(T));
        return scratch<T>(capacity);
    }

    /// Memory for the last payload of a reply, which `bulk_reply` then makes of it. It is the
    /// stage, with the guest's own old bytes, or else empty.
    [[nodiscard]] std::span<std::byte> stage_for(Size size) const {
        const bool suits = size > Pipe::kMaxWindow && size + wire::kStageSlack <= stage.size() &&
                           size <= limit_.limit;
        return stage.first(suits ? size.value() : 0);
    }
    /// The same, or else scratch memory.
    std::span<std::byte> room_for_reply(Size size) {
        const std::span<std::byte> room = stage_for(size);
        return room.empty() ? scratch<std::byte>(size) : room;
    }
    wire::Bytes bulk_reply(std::span<const std::byte> bytes) {
        if (bytes.empty() || bytes.data() != stage.data()) return wire::Bytes(bytes);
        staged_size_ = bytes.size();
        staged_bytes += staged_size_;
        return {&staged_size_, sizeof(staged_size_)};
    }

    template <typename... Fields>
    void reply(wire::Outcome outcome, const Fields&... fields) {
        outcome.is_staged = staged_size_ != 0;
        replies_.message(std::bit_cast<std::uint32_t>(outcome), fields...);
        staged_size_ = 0;
        replies_.flush();
    }

    std::span<std::byte> stage;
    std::uint64_t staged_bytes = 0;  ///< Of replies.
    std::uint64_t programs_from_cache = 0;

private:
    static constexpr std::size_t kSlackValues = 16;
    static constexpr std::size_t kLargestBuffer = std::size_t{64} << 20;

    struct Free {
        void operator()(void* block) const { std::free(block); }
    };

    [[noreturn, gnu::cold]] static void refuse(const char* fault);

    // Among hundreds of decoders, the compiler would otherwise make a call of each field.
    [[gnu::always_inline]] std::span<const std::byte> take(std::uint64_t size) {
        const std::uint64_t room = wire::padded(size);
        if (room > static_cast<std::size_t>(end_ - next_))
            refuse("it is shorter than its arguments");
        next_ += room;
        return {next_ - room, static_cast<std::size_t>(size)};
    }

    /// Stands in for a null pointer. A count past the limit cannot belong to a valid call.
    template <typename T>
    std::span<T> zeros(Size count) {
        if (count * sizeof(T) > wire::kMaxBody) throw Refusal{GL_INVALID_VALUE};
        return scratch<T>(count);
    }

    GuestBytes stand_in_or_refuse(GuestBytes bytes, Size size, Null null);
    /// Null if there is not that much left. It holds old bytes.
    std::byte* take_small(std::size_t size) {
        constexpr std::size_t kAlignment = alignof(std::max_align_t);
        if (size > small_.size() - small_used_) return nullptr;
        const std::size_t start = small_used_;
        small_used_ += (size + kAlignment - 1) / kAlignment * kAlignment;
        return small_.data() + start;
    }
    void* allocate(Size size, std::size_t slack);

    wire::Writer& replies_;
    const Quota& limit_;
    Transit::Share share_;
    bool holds_memory_ = false;
    std::uint32_t staged_size_ = 0;
    const std::byte* next_ = nullptr;
    const std::byte* end_ = nullptr;
    alignas(std::max_align_t) std::array<std::byte, 4096> small_{};
    std::size_t small_used_ = 0;
    std::vector<std::unique_ptr<void, Free>> large_;
};

/// The start of `buffer`, as far as the driver says that it filled it.
template <typename T>
std::span<T> filled_part(std::span<T> buffer, Size count) {
    return buffer.first(std::min<std::uint64_t>(count.value(), buffer.size()));
}

/// GL takes offsets into buffers as pointers. The caller sees to it that a buffer is bound by the
/// time that the driver follows this one.
inline void* as_buffer_offset(std::uint64_t offset) {
    return reinterpret_cast<void*>(static_cast<std::uintptr_t>(offset));
}

}  // namespace goldpipe::host
