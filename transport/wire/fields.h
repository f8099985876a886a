// Turns fields into bytes, for any sink that has `write(data, size)`.
#pragma once

#include <algorithm>
#include <vector>

#include "transport/wire/format.h"

namespace goldpipe::wire {

template <Scalar T>
constexpr std::uint64_t field_size(const T&) {
    return padded(sizeof(T));
}

/// Capped just past the limit, so that a sum of sizes cannot overflow.
std::uint64_t field_size(const Payload auto& payload) {
    return sizeof(std::uint32_t) + padded(std::min<std::uint64_t>(payload.size(), kMaxBody));
}

void put_padding(auto& sink, std::uint64_t size) {
    const std::uint32_t zero = 0;
    if (size % 4 != 0) sink.write(&zero, 4 - size % 4);
}

template <Scalar T>
void put_field(auto& sink, const T& value) {
    sink.write(&value, sizeof(T));
    put_padding(sink, sizeof(T));
}

void put_field(auto& sink, const Payload auto& payload) {
    if (payload.is_null()) return put_field(sink, kNullLength);
    put_field(sink, static_cast<std::uint32_t>(payload.size()));
    payload.write_to(sink);
    put_padding(sink, payload.size());
}

void put_fields(auto& sink, const auto&... fields) {
    (put_field(sink, fields), ...);
}

/// The payload of a list whose items are themselves made of fields.
class List {
public:
    void add(const auto&... fields) { put_fields(*this, fields...); }

    [[nodiscard]] bool is_null() const { return false; }
    [[nodiscard]] std::uint64_t size() const { return bytes_.size(); }
    void write_to(auto& sink) const { Bytes(std::span(bytes_)).write_to(sink); }

    void write(const void* data, std::size_t size) {
        const auto* const first = static_cast<const std::byte*>(data);
        bytes_.insert(bytes_.end(), first, first + size);
    }

private:
    std::vector<std::byte> bytes_;
};

inline void add_item(List& list, std::string_view text) {
    list.add(Bytes(text));
}

/// Of texts, or of the records that transport/api/messages.toml defines.
template <typename Item>
List list_of(std::span<const Item> items) {
    List list;
    for (const Item& item : items) add_item(list, item);
    return list;
}

}  // namespace goldpipe::wire
