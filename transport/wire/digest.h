// A 128-bit hash that tells contents apart and shows damage. It is no defence against forgery.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <string>

#include "transport/wire/fields.h"

namespace goldpipe {

using Digest = std::array<std::uint64_t, 2>;

/// A sink, as transport/wire/fields.h has them.
struct Digester {
    void write(const void* data, std::size_t size);
    Digest digest{};
};

/// Of scalars and payloads.
Digest digest_of(const auto&... fields) {
    Digester sink;
    wire::put_fields(sink, fields...);
    return sink.digest;
}

std::string to_hex(const Digest& digest);

}  // namespace goldpipe
