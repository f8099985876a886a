// The first bytes of a connection, as each kind of end reads them.
#include "transport/wire/handshake.h"

#include <cstring>

#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace goldpipe;
    using namespace goldpipe::test;
    const Input input = input_of(data, size);
    const wire::Token token = wire::make_token("secret");

    wire::Hello hello{.magic = {}};
    if (size >= sizeof(hello)) std::memcpy(&hello, data, sizeof(hello));
    const bool is_guest =
        hello.magic == wire::kMagic && hello.oldest_version <= wire::kNewestVersion &&
        hello.newest_version >= std::max(hello.oldest_version, wire::kOldestVersion);
    const bool has_token = is_guest && hello.token == token;

    require(survives([&] { wire::admit_guest(socket_with(input)[0], token); }) == has_token);
    require(survives([&] { wire::admit_launcher(socket_with(input)[0], token); }) == has_token);
    InputPipe device(input);
    require(survives([&] { wire::admit_guest(device, wire::kHandshakeTimeout); }) == is_guest);
    survives([&] { wire::greet_host(socket_with(input)[0], {}); });
    return 0;
}
