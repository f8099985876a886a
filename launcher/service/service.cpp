#include "launcher/service/service.h"

#include <sys/epoll.h>
#include <sys/wait.h>

#include <iostream>
#include <thread>

#include "launcher/access/entrance.h"
#include "launcher/access/token.h"
#include "launcher/service/control_server.h"
#include "launcher/service/metrics_server.h"
#include "transport/pipe/errors.h"
#include "transport/system/log.h"

namespace goldpipe::launcher {
namespace {

using Purpose = Entrance::Purpose;

/// Past this, the connection that has been silent for longest makes way.
constexpr std::size_t kMostCallers = 1024;

/// No connection can hold its thread up: a message is read only once all of it is there, and every
/// answer fits in an empty socket.
class Service {
public:
    explicit Service(const ServiceOptions& options) : options_(options) {
        if (!events_) throw_errno("epoll_create1");
        watch(signal_queue_, EPOLLIN);
        open(Purpose::kGuests, options.addresses);
        open(Purpose::kVhostUser, options.vhost_user);
        open(Purpose::kVirtioSerial, options.virtio_serial);
        open(Purpose::kControl, options.control);
        open(Purpose::kMetrics, options.metrics);
        if (!options.control.empty()) control_.emplace(guests_, token_);
        if (!options.metrics.empty()) metrics_.emplace(guests_, token_);
        for (const Entrance& entrance : entrances_) std::cout << entrance.announcement() << '\n';
        std::cout.flush();
    }

    ExitStatus run() {
        while (!ending_) {
            using std::chrono::milliseconds;
            const Clock::time_point due = std::min(guests_.tend(), drop_slow_callers());
            const milliseconds wait =
                std::max(std::chrono::ceil<milliseconds>(due - Clock::now()), {});
            epoll_event event{};
            if (::epoll_wait(events_.get(), &event, 1,
                             due == kNever ? -1 : std::min<long>(wait.count(), INT_MAX)) != 1)
                continue;
            try {
                handle(event.data.fd);
            } catch (const PipeClosed&) {
                // A caller has left.
            } catch (const std::exception& error) {
                log_line(std::string("the host turned a connection away: ") + error.what());
            }
        }
        return *ending_;
    }

private:
    /// A connection that is still saying who it is.
    struct Caller {
        Descriptor socket;
        Clock::time_point deadline;
        bool is_admitted = false;  ///< As a launcher, whose Settings come next.
    };

    void open(Purpose purpose, const std::vector<Address>& addresses) {
        for (const Address& address : addresses)
            watch(
                entrances_.emplace_back(purpose, address, options_.access, token_ != wire::Token{})
                    .listener,
                EPOLLIN);
    }

    void watch(const Descriptor& source, std::uint32_t events, int operation = EPOLL_CTL_ADD) {
        epoll_event event{events, {.fd = source.get()}};
        if (::epoll_ctl(events_.get(), operation, source.get(), &event) != 0)
            throw_errno("epoll_ctl");
    }
    /// Closing is not enough where a renderer has the socket too.
    void unwatch(const Descriptor& source) { watch(source, 0, EPOLL_CTL_DEL); }

    /// News on an owner's socket only has to end the wait: Guests::tend() looks at them all.
    void handle(int fd) {
        if (fd == signal_queue_.get()) return take_signal();
        for (const Entrance& entrance : entrances_) {
            if (fd == entrance.listener.get()) return receive(entrance.purpose, accept(entrance));
        }
        const auto caller = std::ranges::find(callers_, fd, [](auto& c) { return c.socket.get(); });
        if (caller != callers_.end()) hear(caller);
    }

    void take_signal() {
        const int signal = wait_for_signal().si_signo;
        if (signal == SIGTERM || signal == SIGINT || signal == SIGHUP)
            ending_ = ExitStatus::from_code(0);
        int status = 0;
        for (pid_t pid = 0; (pid = ::waitpid(-1, &status, WNOHANG)) > 0;) {
            guests_.note_end(pid, ExitStatus(status));
            for (Entrance& entrance : entrances_) {
                if (!entrance.relay || entrance.relay->pid != pid) continue;
                entrance.relay->pid = 0;
                log_line("the TLS relay " + ExitStatus(status).describe());
                ending_ = ExitStatus::from_code(kLauncherFailed);
            }
        }
    }

    static Descriptor accept(const Entrance& entrance) {
        try {
            return accept_from(entrance.listener);
        } catch (const std::system_error&) {
            // The cause is a shortage, and the listener would be ready again at once.
            std::this_thread::sleep_for(std::chrono::milliseconds(100));
            throw;
        }
    }

    void receive(Purpose purpose, Descriptor socket) {
        using Kind = host::Request::Kind;
        switch (purpose) {
        case Purpose::kControl: return control_->adopt(std::move(socket));
        case Purpose::kMetrics: return metrics_->adopt(std::move(socket));
        case Purpose::kGuests:
            // Edge-triggered, since half a message is left unread.
            watch(socket, EPOLLIN | EPOLLRDHUP | EPOLLET);
            return callers_.push_back({std::move(socket), Clock::now() + time_to_speak_});
        default:
            watch(socket, EPOLLRDHUP | EPOLLONESHOT);
            guests_.lend_to_vmm(std::move(socket), purpose == Purpose::kVhostUser
                                                       ? Kind::kAttachGpu
                                                       : Kind::kAttachSerial);
        }
    }

    void hear(std::list<Caller>::iterator position) {
        // It is closed on the way out, unless it is put back.
        std::list<Caller> taken;
        taken.splice(taken.end(), callers_, position++);
        Descriptor& socket = taken.front().socket;

        if (taken.front().is_admitted) {
            if (host::Settings settings; peek(socket, writable_bytes_of(settings))) {
                receive_all(socket, writable_bytes_of(settings));
                watch(socket, EPOLLRDHUP | EPOLLONESHOT, EPOLL_CTL_MOD);
                return guests_.lend_to_launcher(std::move(socket), settings);
            }
        } else if (wire::Hello hello; peek(socket, writable_bytes_of(hello))) {
            if ((hello.features & wire::kSessionFeature) == 0) {
                unwatch(socket);
                return guests_.route(std::move(socket), hello.token);
            }
            wire::admit_launcher(socket, token_);
            taken.front().is_admitted = true;
        }
        callers_.splice(position, taken);
    }

    /// Returns when the next will be too slow.
    Clock::time_point drop_slow_callers() {
        while (!callers_.empty() &&
               (callers_.size() > kMostCallers || callers_.front().deadline <= Clock::now())) {
            log_line(
                "the host turned a connection away: it did not say who it is within the limit of " +
                std::to_string(time_to_speak_.count()) + " ms (--handshake-timeout)");
            callers_.pop_front();
        }
        return callers_.empty() ? kNever : callers_.front().deadline;
    }

    const ServiceOptions& options_;
    const std::chrono::milliseconds time_to_speak_{
        options_.safeguards.limits.handshake_milliseconds};
    const wire::Token token_ = wire::make_token(token_from_environment());
    const InheritedSignals signals_ = InheritedSignals::take_over();
    const Descriptor events_{::epoll_create1(EPOLL_CLOEXEC)};
    const Descriptor signal_queue_ = open_signal_queue();
    /// They outlast the guests, whose programs would otherwise be turned away before they are lost.
    std::list<Entrance> entrances_;
    std::list<Caller> callers_;  ///< Oldest first.
    Guests guests_{options_, signals_};
    std::optional<ControlServer> control_;
    std::optional<MetricsServer> metrics_;
    std::optional<ExitStatus> ending_;
};

}  // namespace

ExitStatus run_service(const ServiceOptions& options) {
    allow_many_descriptors();
    limit_log_rate();
    return Service(options).run();
}

}  // namespace goldpipe::launcher
