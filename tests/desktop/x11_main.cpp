// x11_tests: the guest of a composer that serves X11.

#include <dlfcn.h>
#include <sys/prctl.h>

#include "composer/public/composer_process.h"
#include "launcher/files/layout.h"
#include "launcher/process/spawn.h"
#include "launcher/process/x11_display.h"
#include "tests/support/machine.h"
#include "transport/pipe/socket.h"

namespace goldpipe::test {
namespace {

Machine* the_machine = nullptr;

void serve_x11(Machine& machine) {
    const launcher::X11Display display(machine.folder);
    const Listener wayland = listen_on({Transport::kUnix, machine.folder / "with-x11"});
    const Descriptor errors = Descriptor::copy_of(STDERR_FILENO);
    const Words command{launcher::libexec_program(compositor::kComposerProgram), display.name,
                        display.authority};
    machine.composer.emplace(command, [&] {
        ::prctl(PR_SET_PDEATHSIG, SIGKILL);
        launcher::pass_only_descriptors({STDIN_FILENO, STDOUT_FILENO, errors.get(),
                                         wayland.socket.get(), display.listener.get()});
    });
    launcher::set_variable("WAYLAND_DISPLAY", wayland.address.location);
    launcher::set_variable("DISPLAY", display.name);
    launcher::set_variable("XAUTHORITY", display.authority);
    launcher::set_variable(compositor::kX11DisplayVariable, display.name);
    // LD_LIBRARY_PATH was set too late for this process.
    const auto vendor = std::filesystem::path(launcher::vendor_manifest()).parent_path() /
                        "glx/libGLX_goldpipe.so.0";
    if (::dlopen(vendor.c_str(), RTLD_LAZY) == nullptr) throw std::runtime_error(::dlerror());
}

}  // namespace

Machine& machine() {
    return *the_machine;
}

}  // namespace goldpipe::test

int main(int argc, char** argv) try {
    using namespace goldpipe::test;
    testing::InitGoogleTest(&argc, argv);
    Machine machine;
    the_machine = &machine;
    serve_x11(machine);
    return RUN_ALL_TESTS();
} catch (const std::exception& failure) {
    std::fputs(failure.what(), stderr);
    return EXIT_FAILURE;
}
