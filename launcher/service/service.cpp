#include "launcher/service/service.h"

#include <sys/epoll.h>
#include <sys/signalfd.h>

#include <iostream>
#include <list>
#include <thread>

#include "launcher/option_values.h"
#include "launcher/service/entrance.h"
#include "launcher/service/lent_renderer.h"
#include "transport/system/log.h"

namespace goldpipe::launcher {
namespace {

/// Past this, the connection that has been silent for longest makes way.
constexpr std::size_t kMostCallers = 256;
constexpr std::size_t kShortestToken = 16;

wire::Token token_from_environment() {
    const char* const value = std::getenv(kTokenVariable);
    const std::string_view text = value != nullptr ? value : "";
    if (!text.empty() && (text.size() < kShortestToken || text.size() > sizeof(wire::Token))) {
        throw_usage(std::string(kTokenVariable) + " must have " + std::to_string(kShortestToken) +
                    " to " + std::to_string(sizeof(wire::Token)) + " bytes");
    }
    return wire::make_token(text);
}

/// It has one thread, which no connection can hold up: a message is read only once all of it is
/// there, and every answer fits in an empty socket.
class Service {
public:
    explicit Service(const ServiceOptions& options) : options_(options) {
        if (!events_) throw_errno("epoll_create1");
        sigset_t wanted;
        ::sigemptyset(&wanted);
        for (const int signal : {SIGCHLD, SIGHUP, SIGINT, SIGTERM}) ::sigaddset(&wanted, signal);
        signal_queue_ = Descriptor(::signalfd(-1, &wanted, SFD_CLOEXEC));
        watch(signal_queue_, EPOLLIN);
        for (const Address& address : options.addresses)
            watch(entrances_.emplace_back(address, token_ != wire::Token{}).listener.socket,
                  EPOLLIN);
        for (const Entrance& entrance : entrances_)
            std::cout << "Listening on " << to_string(entrance.listener.address) << std::endl;
    }

    void run() {
        while (!is_stopping_) {
            epoll_event event{};
            if (::epoll_wait(events_.get(), &event, 1, callers_.empty() ? -1 : 1000) == 1) {
                try {
                    handle(event.data.fd);
                } catch (const PipeClosed&) {
                    // A caller has left.
                } catch (const std::exception& error) {
                    complain(error.what());
                }
            }
            while (!callers_.empty() &&
                   (callers_.size() > kMostCallers || callers_.front().deadline < Clock::now())) {
                callers_.pop_front();
            }
        }
    }

private:
    /// A connection that is still saying who it is.
    struct Caller {
        Descriptor socket;
        Clock::time_point deadline = Clock::now() + wire::kHandshakeTimeout;
        bool is_admitted = false;  ///< As a launcher, whose Settings come next.
    };

    void watch(const Descriptor& source, std::uint32_t events, int operation = EPOLL_CTL_ADD) {
        epoll_event event{events, {.fd = source.get()}};
        if (::epoll_ctl(events_.get(), operation, source.get(), &event) != 0)
            throw_errno("epoll_ctl");
    }
    /// Closing is not enough where a renderer has the socket too.
    void unwatch(const Descriptor& source) { watch(source, 0, EPOLL_CTL_DEL); }

    void handle(int fd) {
        if (fd == signal_queue_.get()) return take_signal();
        for (const Entrance& entrance : entrances_) {
            if (fd == entrance.listener.socket.get()) return accept(entrance);
        }
        for (const LentRenderer& renderer : renderers_) {
            // The launcher has left, and the renderer may be too deep in the driver to notice.
            if (fd == renderer.launcher.get()) ::kill(renderer.child.pid, SIGKILL);
        }
        const auto caller = std::ranges::find(callers_, fd, [](auto& c) { return c.socket.get(); });
        if (caller != callers_.end()) hear(caller);
    }

    void take_signal() {
        signalfd_siginfo signal{};
        if (::read(signal_queue_.get(), &signal, sizeof(signal)) < 0) throw_errno("signalfd");
        is_stopping_ = signal.ssi_signo != SIGCHLD;
        int status = 0;
        for (pid_t pid = 0; (pid = ::waitpid(-1, &status, WNOHANG)) > 0;) {
            const auto ended =
                std::ranges::find(renderers_, pid, [](auto& r) { return r.child.pid; });
            if (ended == renderers_.end()) continue;
            if (status != 0 && !has_hung_up(ended->launcher))
                log_line("a guest's renderer " + ExitStatus(status).describe());
            ended->child.pid = 0;
            renderers_.erase(ended);
        }
    }

    void accept(const Entrance& entrance) {
        try {
            // Edge-triggered, since half a message is left unread.
            Descriptor socket = accept_from(entrance.listener.socket);
            watch(socket, EPOLLIN | EPOLLRDHUP | EPOLLET);
            callers_.push_back({std::move(socket)});
        } catch (const std::system_error&) {
            // The cause is a shortage, and the listener would be ready again at once.
            std::this_thread::sleep_for(std::chrono::milliseconds(100));
            throw;
        }
    }

    void hear(std::list<Caller>::iterator position) {
        // It is closed on the way out, unless it is put back.
        std::list<Caller> taken;
        taken.splice(taken.end(), callers_, position++);
        Caller& caller = taken.front();

        if (caller.is_admitted) {
            if (host::Settings settings; peek(caller.socket, writable_bytes_of(settings)))
                return lend_renderer(std::move(caller.socket));
        } else if (wire::Hello hello; peek(caller.socket, writable_bytes_of(hello))) {
            if ((hello.features & wire::kSessionFeature) == 0) return route(caller.socket, hello);
            admit(caller.socket);
            caller.is_admitted = true;
        }
        callers_.splice(position, taken);
    }

    void admit(const Descriptor& socket) {
        const auto places = static_cast<std::size_t>(
            std::ranges::count(callers_, true, &Caller::is_admitted) +
            std::ranges::count_if(renderers_, [](auto& r) { return !has_hung_up(r.launcher); }));
        wire::admit_launcher(socket, token_,
                             places < options_.most_guests
                                 ? ""
                                 : "the limit of " + std::to_string(options_.most_guests) +
                                       " guests is reached (--max-guests)");
    }

    void lend_renderer(Descriptor socket) {
        host::Settings settings;
        receive_all(socket, writable_bytes_of(settings));
        if (settings.token == wire::Token{} || renderer_for(settings.token) != nullptr)
            throw ProtocolError("a new guest needs a token of its own");
        settings.device = options_.device.value_or(settings.device);
        settings.wants_window = settings.wants_window && !options_.headless && has_display();
        watch(socket, EPOLLRDHUP | EPOLLONESHOT, EPOLL_CTL_MOD);
        renderers_.emplace_back(std::move(socket), settings, signals_);
    }

    void route(const Descriptor& socket, const wire::Hello& hello) {
        unwatch(socket);
        const LentRenderer* const renderer = renderer_for(hello.token);
        if (renderer != nullptr && renderer->adopt(socket)) return;
        const char* const reason = renderer != nullptr
                                       ? "the guest's renderer is not taking connections"
                                       : "no guest has this token: use `goldpipe run --connect`";
        wire::refuse_guest(socket, reason);
        throw ProtocolError(reason);
    }

    [[nodiscard]] const LentRenderer* renderer_for(const wire::Token& token) const {
        const auto found = std::ranges::find_if(
            renderers_, [&](auto& renderer) { return wire::same_token(renderer.token, token); });
        return found != renderers_.end() ? &*found : nullptr;
    }

    /// At most once a second, so that callers cannot fill the log.
    void complain(const std::string& cause) {
        if (Clock::now() < quiet_until_) return;
        quiet_until_ = Clock::now() + std::chrono::seconds(1);
        log_line("the host turned a connection away: " + cause);
    }

    const ServiceOptions& options_;
    const wire::Token token_ = token_from_environment();
    const InheritedSignals signals_ = InheritedSignals::take_over();
    const Descriptor events_{::epoll_create1(EPOLL_CLOEXEC)};
    Descriptor signal_queue_;
    std::list<LentRenderer> renderers_;
    std::list<Caller> callers_;  ///< Oldest first.
    std::list<Entrance> entrances_;
    Clock::time_point quiet_until_;
    bool is_stopping_ = false;
};

}  // namespace

ExitStatus run_service(const ServiceOptions& options) {
    allow_many_descriptors();
    Service(options).run();
    return ExitStatus::from_code(0);
}

}  // namespace goldpipe::launcher
