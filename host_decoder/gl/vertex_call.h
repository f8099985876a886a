// The parts of immediate mode's vertices come by the hundred thousand, and the driver takes only a
// few nanoseconds over each. They are nothing but numbers, so they need none of what
// surrounds another command.
#pragma once

#include <cstring>
#include <tuple>
#include <utility>

#include "host_decoder/gl/driver.h"
#include "transport/wire/format.h"

namespace goldpipe::host {

struct VertexDecoder {
    void (*perform)(const Driver&, const std::byte* body) = nullptr;  ///< Null for any other call.
    std::uint32_t size = 0;
};

template <auto Function, typename = decltype(Function)>
struct VertexCall;

template <auto Function, typename... Arguments>
struct VertexCall<Function, void (*Driver::*)(Arguments...)> {
    template <typename T>
    static T read(const std::byte*& next) {
        T value;
        std::memcpy(&value, std::exchange(next, next + wire::padded(sizeof(T))), sizeof(T));
        return value;
    }

    static void perform(const Driver& gl, const std::byte* body) {
        // Braces read them in order.
        std::apply(gl.*Function, std::tuple<Arguments...>{read<Arguments>(body)...});
    }

    static constexpr VertexDecoder kDecoder{perform, (wire::padded(sizeof(Arguments)) + ...)};
};

}  // namespace goldpipe::host
