// Reads the fields of one reply as they arrive.
#pragma once

#include <algorithm>
#include <bit>
#include <string>
#include <vector>

#include "transport/wire/reader.h"

namespace goldpipe::client {

/// A field that the host did not send reads as zero or as empty: a refused call has no fields.
class Reply {
public:
    /// Waits for the header. `unread` counts down what is left of the body, which the stream
    /// skips before the next reply.
    Reply(wire::Reader& reader, std::uint32_t& unread, std::span<const std::byte> stage);

    [[nodiscard]] const wire::Outcome& outcome() const { return outcome_; }

    template <wire::Scalar T>
    T read() {
        T value{};
        if (unread_ == 0) return value;
        copy_to(&value, sizeof(T));
        skip_padding(sizeof(T));
        return value;
    }

    /// Starts a payload, whose bytes are then taken with copy_to() and skip_padding().
    std::uint32_t length();
    void copy_to(void* destination, std::size_t size);
    void skip_padding(std::size_t length) { skip(wire::padded(length) - length); }

    /// A payload that the program asked for. Like GL, this writes nothing if the call failed.
    void output(void* destination);

    std::string text() { return payload<std::string>(); }
    template <typename T>
    std::vector<T> array() {
        return payload<std::vector<T>>();
    }

    /// A wire::List, whose items `read_item` reads and returns.
    template <typename ReadItem>
    auto list(ReadItem read_item) {
        std::vector<std::invoke_result_t<ReadItem>> items;
        const std::uint32_t size = length();
        for (const std::uint32_t after = unread_ - size; unread_ > after;)
            items.push_back(read_item());
        return items;
    }

private:
    friend class Bulk;

    template <typename Container>
    Container payload() {
        const std::uint32_t size = length();
        Container values;
        values.resize(size / sizeof(typename Container::value_type));
        const std::size_t used = values.size() * sizeof(typename Container::value_type);
        copy_to(values.data(), used);
        skip(wire::padded(size) - used);
        return values;
    }

    void claim(std::size_t size);
    void skip(std::size_t size);

    wire::Reader& reader_;
    std::uint32_t& unread_;
    std::span<const std::byte> stage_;
    wire::Outcome outcome_;
};

/// A reply's last payload, which is still in the pipe or the stage. It is good until the next
/// reply.
class Bulk {
public:
    explicit Bulk(Reply reply);

    [[nodiscard]] std::uint32_t size() const { return size_; }
    /// The next `count` of its bytes.
    void copy_to(void* destination, std::size_t count);

private:
    Reply reply_;
    std::uint32_t size_;
    std::span<const std::byte> staged_;  ///< What is left of it, if it is there.
};

}  // namespace goldpipe::client
