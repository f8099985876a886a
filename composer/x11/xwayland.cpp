#include "composer/x11/xwayland.h"

#include <poll.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include <csignal>

#include "composer/public/composer_process.h"
#include "composer/server/composer.h"
#include "transport/pipe/socket.h"
#include "transport/system/log.h"

namespace goldpipe::compositor {
namespace {

constexpr int kNotFound = 127;
constexpr std::size_t kLongestLastWords = 400;

std::vector<char*> pointers_to(std::vector<std::string>& words) {
    std::vector<char*> pointers(words.size() + 1);
    std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
    return pointers;
}

/// Without what would load goldpipe's driver into it, as it draws in shared memory.
std::vector<std::string> servers_environment(const Descriptor& wayland) {
    std::vector<std::string> variables{"WAYLAND_SOCKET=" + std::to_string(wayland.get())};
    for (char** entry = environ; *entry != nullptr; ++entry) {
        const std::string_view variable = *entry;
        if (!variable.starts_with("WAYLAND_SOCKET=") && !variable.starts_with("__GLX_VENDOR_") &&
            !variable.starts_with("__EGL_VENDOR_"))
            variables.emplace_back(variable);
    }
    return variables;
}

/// This process has other threads, so the child only makes system calls.
pid_t spawn(std::vector<std::string> command, std::vector<std::string> environment, int output,
            std::initializer_list<int> kept) {
    const std::vector<char*> arguments = pointers_to(command);
    const std::vector<char*> variables = pointers_to(environment);
    const pid_t child = ::fork();
    if (child < 0) throw_errno("fork");
    if (child > 0) return child;

    ::prctl(PR_SET_PDEATHSIG, SIGKILL);
    // An X server that inherits SIGUSR1 as ignored sends it to its parent.
    std::signal(SIGUSR1, SIG_DFL);
    sigset_t none;
    ::sigemptyset(&none);
    ::sigprocmask(SIG_SETMASK, &none, nullptr);
    ::dup2(output, STDOUT_FILENO);
    ::dup2(output, STDERR_FILENO);
    ::close_range(kLowestDescriptor, ~0U, CLOSE_RANGE_CLOEXEC);
    for (const int fd : kept) ::fcntl(fd, F_SETFD, 0);
    ::execvpe(arguments.front(), arguments.data(), variables.data());
    ::_exit(kNotFound);
}

}  // namespace

Xwayland::Xwayland(Composer& composer, std::string display_name, std::string authority)
    : composer_(composer),
      display_name_(std::move(display_name)),
      authority_(std::move(authority)) {
    client_watch_.composer = &composer;
    client_watch_.notify = [](wl_listener* watch, void*) {
        static_cast<ClientWatch*>(watch)->composer->x11_server = nullptr;
    };
    await_program();
}

void Xwayland::await_program() {
    listener_watch_.emplace(composer_.wayland, kX11ListenerFd, [this] { start(); });
}

void Xwayland::start() {
    try {
        launch();
        listener_watch_.reset();
    } catch (const std::exception& failure) {
        turn_away(std::string("cannot start Xwayland: ") + failure.what());
    }
}

void Xwayland::launch() {
    auto [wayland, its_wayland] = make_socket_pair();
    auto [manager, its_manager] = make_socket_pair();
    auto [readiness, its_readiness] = make_socket_pair();
    auto [output, its_output] = make_socket_pair();
    readiness_ = std::move(readiness);
    output_ = std::move(output);
    managers_socket_ = std::move(manager);
    composer_.x11_server = wl_client_create(composer_.wayland, wayland.get());
    if (composer_.x11_server == nullptr) throw std::bad_alloc();
    static_cast<void>(wayland.release());
    wl_client_add_destroy_listener(composer_.x11_server, &client_watch_);

    pid_ = spawn(
        {"Xwayland", display_name_, "-rootless", "-shm", "-noreset", "-auth", authority_,
         "-listenfd", std::to_string(kX11ListenerFd), "-wm", std::to_string(its_manager.get()),
         "-displayfd", std::to_string(its_readiness.get())},
        servers_environment(its_wayland), its_output.get(),
        {kX11ListenerFd, its_wayland.get(), its_manager.get(), its_readiness.get()});
    readiness_watch_.emplace(composer_.wayland, readiness_.get(), [this] { become_manager(); });
    output_watch_.emplace(composer_.wayland, output_.get(), [this] {
        if (!read_output()) clear_away();
    });
}

void Xwayland::become_manager() {
    // It writes its number and then a newline, and must find the socket open for both.
    char byte = 0;
    if (::read(readiness_.get(), &byte, 1) == 1 && byte != '\n') return;
    readiness_watch_.reset();
    if (byte != '\n') return;
    try {
        connection_.emplace(composer_.wayland, std::move(managers_socket_),
                            [this] { clear_away(); });
        manager_ = std::make_shared<WindowManager>(composer_, *connection_, display_name_);
        composer_.observers.push_back(manager_);
    } catch (const std::exception& failure) {
        last_words_ += failure.what();
        clear_away();
    }
}

bool Xwayland::read_output() {
    std::array<char, 4096> part{};
    const ssize_t size = ::recv(output_.get(), part.data(), part.size(), MSG_DONTWAIT);
    if (size > 0) last_words_.append(part.data(), size);
    last_words_.erase(0, last_words_.size() - std::min(last_words_.size(), kLongestLastWords));
    return size > 0;
}

void Xwayland::clear_away() {
    const bool has_served = manager_ != nullptr;
    manager_.reset();
    connection_.reset();
    readiness_watch_.reset();
    output_watch_.reset();
    ::kill(pid_, SIGKILL);
    int status = 0;
    ::waitpid(pid_, &status, 0);
    while (read_output()) {
    }
    if (composer_.x11_server != nullptr) wl_client_destroy(composer_.x11_server);

    const std::string end = WIFEXITED(status)
                                ? "exited with status " + std::to_string(WEXITSTATUS(status))
                                : "was killed by signal " + std::to_string(WTERMSIG(status));
    const std::string words = std::exchange(last_words_, {});
    if (has_served) {
        log_line("Xwayland " + end + "; the next X11 program gets a new one");
    } else if (WIFEXITED(status) && WEXITSTATUS(status) == kNotFound && words.empty()) {
        turn_away("X11 programs need Xwayland: install the package xwayland, or pass --x11 host");
    } else {
        turn_away("Xwayland " + end + " as it started: " + words);
    }
    await_program();
}

void Xwayland::turn_away(const std::string& why) {
    log_line(why);
    pollfd waiting{kX11ListenerFd, POLLIN};
    if (::poll(&waiting, 1, 0) != 1) return;
    const Descriptor closed(::accept4(kX11ListenerFd, nullptr, nullptr, SOCK_CLOEXEC));
}

}  // namespace goldpipe::compositor
