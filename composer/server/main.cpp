// The composer's process. composer/public/composer_process.h says how it is started.

#include <poll.h>
#include <sys/socket.h>

#include <csignal>
#include <cstdarg>
#include <cstdio>
#include <thread>

#include "composer/public/composer_process.h"
#include "composer/server/composer.h"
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
Composer& wait_for_client() {
    while (true) {
        pollfd client{kListenerFd, POLLIN};
        if (::poll(&client, 1, -1) < 0) continue;
        if (client.revents != POLLIN)
            throw std::runtime_error("the composer is not run by hand: use `goldpipe run`");
        Composer* composer = nullptr;
        if (android::status_of([&] { composer = &start_composer(); }) == 0) return *composer;
        const Descriptor turned_away(::accept(kListenerFd, nullptr, nullptr));
    }
}

[[noreturn]] void run() {
    allow_many_descriptors();
    wl_log_set_handler_server(keep_quiet);
    Composer& composer = wait_for_client();
    wl_display* const display = composer.wayland;
    if (wl_display_add_socket_fd(display, kListenerFd) != 0)
        throw_errno("the composer cannot listen");
    wl_event_loop_add_signal(
        wl_display_get_event_loop(display), kFreezeSignal,
        [](int, void* frozen) {
            static_cast<Composer*>(frozen)->freeze();
            return 0;
        },
        &composer);
    wl_display_run(display);
    std::_Exit(EXIT_SUCCESS);
}

}  // namespace
}  // namespace goldpipe::compositor

int main() {
    goldpipe::android::status_of(goldpipe::compositor::run);
    return EXIT_FAILURE;
}
