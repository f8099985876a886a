// The composer's process. composer/public/composer_process.h says how it is started.

#include <poll.h>
#include <sys/socket.h>

#include <csignal>
#include <cstdarg>
#include <cstdio>
#include <thread>

#include "composer/interfaces/globals.h"
#include "composer/public/composer_process.h"
#include "composer/server/composer.h"
#include "composer/shell/globals.h"
#include "composer/x11/xwayland.h"
#include "gralloc_goldfish/hardware/status.h"
#include "transport/system/log.h"

namespace goldpipe::compositor {
namespace {

/// libwayland reports each client that is killed, which is no fault of anybody's.
void keep_quiet(const char* /*format*/, std::va_list /*arguments*/) {}

/// The renderer may die just then, and its replacement is worth a few more tries.
Composer& start_composer() {
    for (int tries_left = 4;; --tries_left) {
        wl_display* const display = wl_display_create();
        if (display == nullptr) throw std::bad_alloc();
        try {
            return *new Composer(display);
        } catch (...) {
            if (tries_left == 0) throw;
        }
        wl_display_destroy(display);
        std::this_thread::sleep_for(std::chrono::milliseconds(100));
    }
}

/// It starts for its first client. One that comes while there is no renderer is turned away.
Composer& wait_for_client(bool serves_x11) {
    while (true) {
        std::array<pollfd, 2> listeners{
            {{kListenerFd, POLLIN}, {serves_x11 ? kX11ListenerFd : -1, POLLIN}}};
        if (::poll(listeners.data(), listeners.size(), -1) < 0) continue;
        const pollfd& ready = listeners[listeners[0].revents != 0 ? 0 : 1];
        if (ready.revents != POLLIN)
            throw std::runtime_error("the composer is not run by hand: use `goldpipe run`");
        Composer* composer = nullptr;
        if (android::status_of([&] { composer = &start_composer(); }) == 0) return *composer;
        const Descriptor turned_away(::accept(ready.fd, nullptr, nullptr));
    }
}

void offer_globals(Composer& composer) {
    ClientBuffer::offer_shared_memory(composer.wayland);
    // Some toolkits take no input unless they hear of the data devices before the seat.
    for (const auto offer :
         {offer_surfaces, offer_subsurfaces, offer_output, offer_scaling, offer_presentation,
          offer_data_devices, offer_primary_selection, offer_seat, offer_pointer_capture,
          offer_text_input, offer_xdg_shell, offer_decorations, offer_activation, offer_dma_bufs,
          offer_extension}) {
        offer(composer.wayland, composer);
    }
}

[[noreturn]] void run(std::span<char*> arguments) {
    allow_many_descriptors();
    std::signal(SIGPIPE, SIG_IGN);  // A client may close the pipe that it is pasting from.
    wl_log_set_handler_server(keep_quiet);
    const bool serves_x11 = arguments.size() == 2;
    Composer& composer = wait_for_client(serves_x11);
    offer_globals(composer);
    std::optional<Xwayland> x11;
    if (serves_x11) x11.emplace(composer, arguments[0], arguments[1]);
    wl_display* const display = composer.wayland;
    if (wl_display_add_socket_fd(display, kListenerFd) != 0)
        throw_errno("the composer cannot listen");
    wl_event_source* const freezer = wl_event_loop_add_signal(
        wl_display_get_event_loop(display), kFreezeSignal,
        [](int, void* frozen) {
            static_cast<Composer*>(frozen)->freeze();
            return 0;
        },
        &composer);
    if (freezer == nullptr) throw_errno("the composer cannot watch for signals");
    wl_display_run(display);
    wl_event_source_remove(freezer);
    std::_Exit(EXIT_SUCCESS);
}

}  // namespace
}  // namespace goldpipe::compositor

int main(int argc, char** argv) {
    goldpipe::android::status_of([&] { goldpipe::compositor::run({argv + 1, argv + argc}); });
    return EXIT_FAILURE;
}
