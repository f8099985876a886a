#include "host_decoder/window/desktop_scale.h"

#include <SDL_video.h>
#include <dlfcn.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <string>

#include "transport/wire/screen_messages.h"

namespace goldpipe::host {

// SDL's own figure falls back on the monitor's physical size, which is no choice of the user's.
double x11_desktop_scale() {
    void* const xlib = ::dlopen("libX11.so.6", RTLD_LAZY | RTLD_NOLOAD);
    if (xlib == nullptr || SDL_GetCurrentVideoDriver() != std::string_view("x11")) return 1;
    const auto call = [xlib]<typename... Arguments>(const char* name, Arguments... arguments) {
        return reinterpret_cast<void* (*)(Arguments...)>(::dlsym(xlib, name))(arguments...);
    };
    void* const display = call("XOpenDisplay", static_cast<const char*>(nullptr));
    if (display == nullptr) return 1;
    const auto* const resources = static_cast<const char*>(call("XResourceManagerString", display));
    constexpr std::string_view kKey = "\nXft.dpi:";
    const std::string lines = std::string("\n") + (resources != nullptr ? resources : "");
    reinterpret_cast<int (*)(void*)>(::dlsym(xlib, "XCloseDisplay"))(display);

    const std::size_t found = lines.find(kKey);
    const int dpi = found != std::string::npos ? std::atoi(&lines[found + kKey.size()]) : 0;
    return std::clamp(std::round(4.0 * dpi / wire::kUnscaledDpi) / 4, 1.0, 4.0);
}

}  // namespace goldpipe::host
