// The renderer process. host_decoder/public/renderer_process.h says how it is started and stopped.

#include <fcntl.h>
#include <sys/wait.h>

#include <filesystem>
#include <iostream>

#include "host_decoder/egl/versions.h"
#include "host_decoder/programs/control.h"
#include "host_decoder/programs/process_setup.h"
#include "host_decoder/sandbox/sandbox.h"
#include "host_decoder/window/window.h"
#include "transport/system/log.h"

namespace goldpipe::host {
namespace {

void list_devices() {
    prepare_process(false);
    for (int device = 0; device < device_count(); ++device) {
        try {
            const std::unique_ptr<Display> display = open_display({.device = device});
            const std::string text = describe(*display);
            std::cout << device << ": " << text << "\n   Extensions that guests do not get: "
                      << join_words(find_hidden_extensions(*display)) << '\n';
        } catch (const std::exception& error) {
            std::cout << device << ": " << describe(error) << '\n';
        }
    }
}

/// NVIDIA's driver makes its device files when it first starts, by running nvidia-modprobe, which
/// is setuid. Nothing in the sandbox could, so a child starts the driver once beforehand.
void let_nvidia_make_its_devices() {
    using std::filesystem::exists;
    if (!exists("/proc/driver/nvidia") || (exists("/dev/nvidia0") && exists("/dev/nvidia-modeset")))
        return;
    const pid_t child = ::fork();
    if (child > 0) ::waitpid(child, nullptr, 0);
    if (child != 0) return;
    ::close(STDERR_FILENO);  // The renderer will meet any failure again, and report it.
    try {
        open_display({});
    } catch (const std::exception&) {
        std::_Exit(EXIT_FAILURE);
    }
    std::_Exit(EXIT_SUCCESS);
}

int run() {
    if (::fcntl(kControlFd, F_SETFD, FD_CLOEXEC) != 0) {
        throw std::runtime_error("the renderer is not run by hand: use `goldpipe run`");
    }
    Control control{Descriptor(kControlFd)};
    Settings settings = control.read_settings();
#ifdef GOLDPIPE_SANITIZED
    settings.is_sandboxed = false;  // A sanitizer runs other programs, and traces its own process.
#endif
    prepare_process(settings.is_software, settings.limits);

    std::unique_ptr<Window> window;
    std::optional<Renderer> renderer;
    try {
        if (settings.is_sandboxed) {
            let_nvidia_make_its_devices();
            sandbox::close_off_files(settings);
        }
        // It connects to the window system while the driver loads, and later it could not.
        if (settings.wants_window)
            window = std::make_unique<Window>([&] { control.notify(Notice::Kind::kWindowClosed); });
        renderer.emplace(settings, [&](Screen& screen) -> std::unique_ptr<Viewer> {
            if (window) window->show(screen);
            return std::move(window);
        });
        if (window) window->wait_until_connected();
        if (settings.is_sandboxed) sandbox::close_off_system_calls(settings);
    } catch (const std::runtime_error& error) {
        control.notify(Notice::Kind::kFailed,
                       {std::as_bytes(std::span(std::string_view(error.what())))});
        return EXIT_FAILURE;
    }
    const std::string name = eglQueryString(renderer->guest.display.get(), EGL_VENDOR);
    control.notify(Notice::Kind::kReady, {std::as_bytes(std::span(name))});

    int status = EXIT_SUCCESS;
    try {
        control.serve(*renderer);
    } catch (const std::exception& error) {
        log_line(error.what());
        status = EXIT_FAILURE;
    }
    // Otherwise threads are still inside the driver.
    if (!renderer->wind_down(std::chrono::milliseconds(100))) std::_Exit(status);
    return status;
}

}  // namespace
}  // namespace goldpipe::host

int main(int argc, char** argv) {
    using namespace goldpipe::host;
    try {
        if (argc != 2 || argv[1] != std::string_view(kListDevicesArgument)) return run();
        list_devices();
        return EXIT_SUCCESS;
    } catch (const std::exception& error) {
        goldpipe::log_line(error.what());
        return EXIT_FAILURE;
    }
}
