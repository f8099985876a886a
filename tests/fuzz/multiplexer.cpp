// What comes through a virtio-serial port, to the host's end.
#include "transport/pipe/multiplexer.h"

#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace goldpipe;
    using namespace goldpipe::test;
    constexpr std::size_t kMostChannels = 4;

    // One stream in two leaves at once. The others answer, and stay.
    std::vector<Descriptor> streams;
    const auto accept = [&, stays = false](Descriptor stream) mutable {
        if (!(stays = !stays)) return;
        send_all(stream, bytes_of(size));
        streams.push_back(std::move(stream));
    };
    survives(
        [&] { Multiplexer(socket_with(input_of(data, size))[0], accept, kMostChannels).run(); });

    // Nothing is delivered that was not sent.
    std::vector<char> delivered(size + 1);
    for (const Descriptor& stream : streams)
        require(::recv(stream.get(), delivered.data(), delivered.size(), MSG_DONTWAIT) <
                std::ssize(delivered));
    return 0;
}
