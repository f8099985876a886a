// The renderer process. host_decoder/public/renderer_process.h says how it is started and stopped.

#include <fcntl.h>

#include <iostream>

#include "host_decoder/server/control.h"
#include "host_decoder/server/process_setup.h"
#include "host_decoder/window/window.h"
#include "transport/system/log.h"

namespace goldpipe::host {
namespace {

void list_devices() {
    prepare_process(false);
    for (int device = 0; device < Display::device_count(); ++device) {
        try {
            const Display display({.device = device});
            std::cout << device << ": " << display.describe() << '\n';
        } catch (const std::runtime_error& error) {
            std::cout << device << ": " << error.what() << '\n';
        }
    }
}

void run() {
    if (::fcntl(kControlFd, F_SETFD, FD_CLOEXEC) != 0) {
        throw std::runtime_error("the renderer is not run by hand: use `goldpipe run`");
    }
    Control control{Descriptor(kControlFd)};
    const Settings settings = control.read_settings();
    prepare_process(settings.is_software);

    Screen::OpenViewer open_window;
    if (settings.wants_window) {
        open_window = [&](Screen& screen) {
            return std::make_unique<Window>(screen,
                                            [&] { control.notify(Notice::Kind::kWindowClosed); });
        };
    }
    std::optional<Renderer> renderer;
    try {
        renderer.emplace(settings, open_window);
    } catch (const std::runtime_error& error) {
        return control.notify(Notice::Kind::kFailed,
                              {std::as_bytes(std::span(std::string_view(error.what())))});
    }
    const std::string name = eglQueryString(renderer->guest.display.get(), EGL_VENDOR);
    control.notify(Notice::Kind::kReady, {std::as_bytes(std::span(name))});
    control.serve(*renderer);
    // Otherwise threads are still inside the driver.
    if (!renderer->wind_down(std::chrono::milliseconds(100))) std::_Exit(EXIT_SUCCESS);
}

}  // namespace
}  // namespace goldpipe::host

int main(int argc, char** argv) {
    using namespace goldpipe::host;
    try {
        argc == 2 && argv[1] == std::string_view(kListDevicesArgument) ? list_devices() : run();
        return EXIT_SUCCESS;
    } catch (const std::exception& error) {
        goldpipe::log_line(error.what());
        return EXIT_FAILURE;
    }
}
