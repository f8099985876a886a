#include "launcher/service/run_service.h"

#include <poll.h>

#include <mutex>
#include <thread>

#include "launcher/access/token.h"
#include "launcher/service/control_server.h"
#include "launcher/service/text.h"
#include "launcher/sidecar/errands.h"
#include "transport/pipe/errors.h"
#include "transport/pipe/socket.h"
#include "transport/system/log.h"

namespace goldpipe::launcher {
namespace {

/// For calls to learn that the run is over, and for a stream's last frame.
constexpr std::chrono::milliseconds kGrace{700};

class OneGuest final : public Roster {
public:
    explicit OneGuest(const Supervisor& supervisor) : supervisor_(supervisor) {}

    [[nodiscard]] std::vector<GuestFacts> list() const override {
        try {
            const std::lock_guard lock(mutex_);
            const RunFacts facts = supervisor_.describe();
            return {{kId, as_utf8(wire::text_of(facts.name)), facts.renderer, facts.restarts}};
        } catch (const PipeClosed&) {
            return {};
        }
    }

    std::uint64_t resolve(std::uint64_t id) override {
        if (id != 0 && id != kId) throw NoSuchGuest("there is no guest " + std::to_string(id));
        if (supervisor_.has_left()) throw NoSuchGuest("the guest has ended");
        return kId;
    }

    RendererLink observe(std::uint64_t id) override {
        resolve(id);
        const std::lock_guard lock(mutex_);
        return supervisor_.observe();
    }

    void remember_display(std::uint64_t id, const host::DisplayMode& mode) override {
        send(id, {Errand::Kind::kRememberDisplay, mode});
    }
    void end(std::uint64_t id) override { send(id, {Errand::Kind::kEnd}); }
    [[nodiscard]] unsigned capacity() const override { return 1; }

private:
    static constexpr std::uint64_t kId = 1;

    void send(std::uint64_t id, const Errand& errand) {
        resolve(id);
        const std::lock_guard lock(mutex_);
        supervisor_.send(errand);
    }

    const Supervisor& supervisor_;
    mutable std::mutex mutex_;  ///< For the supervisor's socket. Its holder waits for an answer.
};

}  // namespace

ExitStatus serve_run() {
    allow_many_descriptors();
    limit_log_rate();
    const Supervisor supervisor{Descriptor(kSupervisorFd)};
    const Descriptor listener(kListenerFd);
    OneGuest guest(supervisor);
    const ControlServer server(guest, wire::make_token(token_from_environment()), kGrace);
    while (true) {
        std::array<pollfd, 2> events{{{kSupervisorFd, POLLRDHUP}, {kListenerFd, POLLIN}}};
        ::poll(events.data(), events.size(), -1);
        if (events[0].revents != 0) return ExitStatus::from_code(0);
        try {
            if (events[1].revents != 0) server.adopt(accept_from(listener));
        } catch (const std::system_error& error) {
            log_line(std::string("the control service cannot take a connection: ") + error.what());
            // The cause is a shortage, and the listener would be ready again at once.
            std::this_thread::sleep_for(std::chrono::milliseconds(100));
        }
    }
}

}  // namespace goldpipe::launcher
