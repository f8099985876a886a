// What the fuzz targets share.
#pragma once

#include <sys/socket.h>

#include <cstdint>
#include <cstdlib>
#include <span>
#include <vector>

#include "transport/pipe/errors.h"
#include "transport/pipe/pipe.h"
#include "transport/pipe/socket.h"
#include "transport/system/mapping.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

namespace goldpipe::test {

using Input = std::span<const std::byte>;

inline Input input_of(const std::uint8_t* data, std::size_t size) {
    return std::as_bytes(std::span(data, size));
}

inline void require(bool invariant) {
    if (!invariant) std::abort();
}

/// Whether `work` came to its end. These two are the only other ways for a parser to stop.
bool survives(const auto& work) {
    try {
        work();
        return true;
    } catch (const PipeClosed&) {
    } catch (const ProtocolError&) {
    }
    return false;
}

/// The first has the input and then its end. The second takes whatever is sent back.
inline std::array<Descriptor, 2> socket_with(Input input) {
    auto ends = make_socket_pair();
    send_if_room(ends[1].get(), input, {});
    ::shutdown(ends[1].get(), SHUT_WR);
    return ends;
}

/// It lends no more than is asked for, in a block of its own. So a read past a message's end is a
/// read past a block, which AddressSanitizer sees even in the driver's memcpy.
class InputPipe final : public Pipe {
public:
    explicit InputPipe(Input input) : rest_(input) {}

    std::span<std::byte> writable(std::size_t /*at_least*/) override {
        static const Mapping kRoom{kMaxWindow};
        return kRoom.bytes();
    }
    void commit(std::size_t /*size*/, bool /*more_follows*/) override {}
    std::span<const std::byte> readable(std::size_t at_least) override {
        if (at_least > rest_.size()) throw PipeClosed("the input has ended");
        lent_ = std::vector(rest_.data(), rest_.data() + at_least);
        return lent_;
    }
    void consume(std::size_t size) override { rest_ = rest_.subspan(size); }
    [[nodiscard]] const Descriptor& lifeline() const override {
        static const Descriptor kHungUp = std::move(make_socket_pair()[0]);
        return kHungUp;
    }

private:
    Input rest_;
    std::vector<std::byte> lent_;
};

}  // namespace goldpipe::test
