#include "launcher/renderer/child.h"

#include <fcntl.h>

#include "launcher/files/layout.h"
#include "launcher/process/children.h"
#include "launcher/process/spawn.h"
#include "transport/pipe/socket.h"

namespace goldpipe::launcher {

RendererChild::RendererChild(const InheritedSignals& signals) {
    auto ends = make_socket_pair();
    const Descriptor no_input = open_null_device();
    pid = spawn({libexec_program(host::kRendererProgram)}, [&] {
        ::setsid();  // Ctrl-C is for the program, which may go on drawing after it.
        signals.restore();
        set_variable(kTokenVariable, "");
        static_assert(host::kControlFd == 3);
        pass_only_descriptors({no_input.get(), STDERR_FILENO, STDERR_FILENO, ends[1].get()});
    });
    control = std::move(ends[0]);
}

RendererChild::~RendererChild() {
    if (pid != 0) kill_and_reap(pid);
}

bool has_display() {
    return std::ranges::any_of(std::array{"DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"},
                               [](const char* name) {
                                   const char* const value = std::getenv(name);
                                   return value != nullptr && *value != '\0';
                               });
}

}  // namespace goldpipe::launcher
