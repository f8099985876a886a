#include "launcher/process/x11_display.h"

#include <sys/socket.h>
#include <sys/un.h>

#include <cstdlib>

#include "launcher/files/output_file.h"
#include "transport/system/random.h"

namespace goldpipe::launcher {
namespace {

/// Far above those that desktops, ssh and xvfb-run pick.
constexpr int kFirstNumber = 2000;
constexpr int kLastNumber = 9999;

/// Empty if some other server has that number.
Descriptor listen_as(const std::string& number) {
    const std::string path = "/tmp/.X11-unix/X" + number;
    if (::access(path.c_str(), F_OK) == 0) return {};
    sockaddr_un address{AF_UNIX};
    const socklen_t size =
        offsetof(sockaddr_un, sun_path) + 1 + path.copy(address.sun_path + 1, path.size());
    Descriptor socket(::socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0));
    if (socket && ::bind(socket.get(), reinterpret_cast<sockaddr*>(&address), size) == 0 &&
        ::listen(socket.get(), SOMAXCONN) == 0)
        return socket;
    if (errno != EADDRINUSE) throw_errno("cannot listen for X11 programs (--x11 host does not)");
    return {};
}

/// One entry of an Xauthority file: a family that matches any host, and four counted strings.
std::string authority_entry(const std::string& number) {
    const auto cookie = random_bytes<16>();
    std::string entry = "\xff\xff";
    for (const std::string& field : {std::string(), number, std::string("MIT-MAGIC-COOKIE-1"),
                                     std::string(cookie.begin(), cookie.end())})
        entry.append({'\0', static_cast<char>(field.size())}).append(field);
    return entry;
}

}  // namespace

std::string_view to_string(X11Mode mode) {
    return mode == X11Mode::kComposer ? "composer" : "host";
}

X11Mode choose_x11_mode(std::optional<X11Mode> asked) {
    const char* const display = std::getenv("DISPLAY");
    return asked.value_or(display != nullptr && *display != '\0' ? X11Mode::kHost
                                                                 : X11Mode::kComposer);
}

X11Display::X11Display(const std::filesystem::path& folder) : authority(folder / "xauthority") {
    for (int number = kFirstNumber; number <= kLastNumber; ++number) {
        listener = listen_as(std::to_string(number));
        if (!listener) continue;
        name = ':' + std::to_string(number);
        write_file(authority, authority_entry(std::to_string(number)));
        return;
    }
    throw std::runtime_error("every X display from :2000 to :9999 is taken");
}

}  // namespace goldpipe::launcher
