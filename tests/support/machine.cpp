#include "tests/support/machine.h"

#include <fcntl.h>
#include <sys/prctl.h>

#include <csignal>
#include <cstring>

#include "composer/public/composer_process.h"
#include "launcher/files/layout.h"
#include "transport/pipe/socket.h"
#include "transport/properties/properties.h"
#include "transport/system/random.h"

namespace goldpipe::test {
namespace {

/// It keeps the test's standard error, where ctest looks for its faults.
void start(std::optional<Process>& process, const char* program, const Descriptor& third) {
    const Descriptor errors(::fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 10));
    process.emplace(Words{launcher::libexec_program(program)}, [&] {
        ::prctl(PR_SET_PDEATHSIG, SIGKILL);
        ::dup2(errors.get(), STDERR_FILENO);
        ::dup2(::fcntl(third.get(), F_DUPFD_CLOEXEC, 10), 3);
    });
}

}  // namespace

Pixel Screenshot::at(int x, int y) const {
    Pixel pixel{};
    const std::size_t offset = 4 * (y * picture.header.extent.width + x);
    if (offset < picture.pixels.size())
        std::memcpy(pixel.data(), picture.pixels.data() + offset, 4);
    return pixel;
}

Machine::Machine(Extent display, Transport transport)
    : folder("/tmp/goldpipe-machine-" + random_token()) {
    create_directory(folder);
    const std::string token = random_token();
    {
        auto ends = make_socket_pair();
        start(renderer, host::kRendererProgram, ends[1]);
        link.emplace(std::move(ends[0]), host::Settings{{display}, wire::make_token(token)},
                     std::chrono::minutes(2));
        set_timeout(link->socket(), {});
    }
    const Listener pipe =
        listen_on({transport, transport == Transport::kTcp ? "127.0.0.1" : folder / "pipe"});
    link->send({host::Request::Kind::kListen}, pipe.socket);

    ::setenv(kAddressVariable, to_string(pipe.address).c_str(), 1);
    ::setenv(kTokenVariable, token.c_str(), 1);
    ::setenv(kPropertiesVariable, "ro.kernel.qemu=1\nqemu.gles=1\ngoldpipe.fallback=0", 1);
    launcher::select_driver(launcher::vendor_manifest());
    ::setenv("WAYLAND_DISPLAY", (folder / "wayland").c_str(), 1);
    start(composer, compositor::kComposerProgram,
          listen_on({Transport::kUnix, folder / "wayland"}).socket);
}

Machine::~Machine() {
    composer.reset();
    link.reset();
    renderer->finish();
    remove_all(folder);
}

testing::AssertionResult is_near(Pixel actual, Pixel expected, int tolerance) {
    for (std::size_t i = 0; i < actual.size(); ++i) {
        if (std::abs(actual[i] - expected[i]) <= tolerance) continue;
        return testing::AssertionFailure()
               << testing::PrintToString(std::vector<int>(actual.begin(), actual.end()))
               << " is not "
               << testing::PrintToString(std::vector<int>(expected.begin(), expected.end()));
    }
    return testing::AssertionSuccess();
}

}  // namespace goldpipe::test
