#include "launcher/session/renderer.h"

#include <fcntl.h>
#include <sys/socket.h>

#include <array>
#include <cstdlib>

#include "launcher/layout.h"
#include "launcher/process/children.h"
#include "launcher/process/spawn.h"
#include "transport/system/log.h"

namespace goldpipe::launcher {
namespace {

constexpr std::chrono::seconds kTimeToStop{5};

/// When goldpipe runs inside goldpipe, the renderer still needs the host's own driver.
void forget_outer_session() {
    const char* const vendors = std::getenv(kVendorVariable);
    if (vendors != nullptr && std::string_view(vendors).ends_with(kManifestName)) {
        set_variable(kVendorVariable, "");
    }
    set_variable(kAddressVariable, "");
}

}  // namespace

Renderer::Renderer(Rendezvous& rendezvous, const InheritedSignals& signals) {
    std::array<int, 2> ends{};
    if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
        throw_errno("socketpair");
    }
    control_ = Descriptor(ends[0]);
    const Descriptor far_end(ends[1]);
    const Descriptor listener = rendezvous.take_socket();
    const Descriptor no_input(::open("/dev/null", O_RDONLY | O_CLOEXEC));

    pid_ = spawn({libexec_program(host::kRendererProgram)}, [&] {
        ::setsid();  // Ctrl-C is for the program, which may go on drawing after it.
        signals.restore();
        static_assert(host::kListenerFd == 3 && host::kControlFd == 4);
        pass_only_descriptors(
            {no_input.get(), STDERR_FILENO, STDERR_FILENO, listener.get(), far_end.get()});
        forget_outer_session();
        set_variable(kTokenVariable, rendezvous.token());
    });
}

Renderer::~Renderer() {
    if (pid_ != 0) kill_and_reap(pid_);
}

void Renderer::note_death(ExitStatus status) {
    pid_ = 0;
    log_line("the renderer " + status.describe());
}

std::optional<host::Counters> Renderer::stop() {
    if (pid_ == 0) return std::nullopt;

    ::shutdown(control_.get(), SHUT_WR);
    const std::optional<ExitStatus> status = reap(pid_, Clock::now() + kTimeToStop);
    if (!status) {
        kill_and_reap(pid_);
        log_line("the renderer did not stop within " + std::to_string(kTimeToStop.count()) +
                 " seconds, and was killed");
    } else if (!status->succeeded()) {
        note_death(*status);
    }
    pid_ = 0;

    host::Counters counters;
    const ssize_t size = ::recv(control_.get(), &counters, sizeof(counters), MSG_DONTWAIT);
    if (size != sizeof(counters)) return std::nullopt;
    return counters;
}

}  // namespace goldpipe::launcher
