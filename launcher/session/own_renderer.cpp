// A renderer that is the launcher's child.
#include <thread>

#include "launcher/process/children.h"
#include "launcher/renderer/child.h"
#include "launcher/renderer/memory_watch.h"
#include "launcher/renderer/watchdog.h"
#include "launcher/session/renderer.h"
#include "transport/pipe/errors.h"
#include "transport/pipe/socket.h"
#include "transport/system/log.h"
#include "transport/system/random.h"

namespace goldpipe::launcher {
namespace {

constexpr std::chrono::seconds kTimeToStop{3};
/// So that a guest which crashes every renderer at once does not take a whole core.
constexpr std::chrono::milliseconds kShortestLife{100};
/// It may be killed again while it starts.
constexpr int kMostFailedStarts = 5;

class OwnRenderer final : public Renderer {
public:
    OwnRenderer(const host::Settings& settings, const SessionOptions& options,
                const PrivateFolder& folder, const InheritedSignals& signals)
        : settings_(settings), options_(options), signals_(signals) {
        const Transport transport = options.vm.is_wanted
                                        ? Transport::kSharedMemory
                                        : options.transport.value_or(Transport::kSharedMemory);
        // A Unix socket is guarded by its folder.
        const bool is_tcp = transport == Transport::kTcp;
        if (is_tcp) token = random_token();
        settings_.token = wire::make_token(token);
        options.safeguards.apply_to(settings_);

        start();
        listener_ = listen_on({transport, is_tcp ? "127.0.0.1" : folder.path() / "pipe"});
        address = listener_.address;
        link->send({host::Request::Kind::kListen}, listener_.socket);
    }

    [[nodiscard]] std::set<pid_t> children() const override { return {pid()}; }
    [[nodiscard]] pid_t pid() const override { return child_ ? child_->pid : 0; }

    std::optional<Clock::time_point> tend() override {
        try {
            if (is_window_closed()) return std::nullopt;
        } catch (const PipeClosed&) {
            // It will be reaped in a moment.
        }
        if (!child_ && listener_.socket && Clock::now() >= next_start_) restart();
        if (child_)
            return std::min(watchdog_->check(child_->pid), memory_.check({&child_->pid, 1}));
        return listener_.socket ? next_start_ : kNever;
    }

    void note_end(pid_t child, ExitStatus status) override {
        if (!child_ || child != child_->pid) return;
        child_->pid = 0;
        child_.reset();
        link.reset();
        log_line("the renderer " + status.describe() + "; starting another");
    }

    void stop() override {
        link.reset();
        if (!child_) return;
        // One that gave no answer has had its time already.
        const std::optional<ExitStatus> status =
            reap(child_->pid,
                 Clock::now() + (failure_to_wind_down_.empty() ? kTimeToStop : kShortestLife));
        if (!status) {
            child_.reset();
            return log_line("the renderer did not stop in time, and was killed");
        }
        child_->pid = 0;
        if (!status->succeeded()) log_line("the renderer " + status->describe());
    }

private:
    void start() {
        next_start_ = Clock::now() + kShortestLife;
        memory_.admit(child_.emplace(signals_).pid);
        open_link(std::move(child_->control), settings_);
        watchdog_.emplace(link->socket(), options_.safeguards.watchdog_seconds);
    }

    /// Meanwhile the guest's new connections wait in the listener.
    void restart() {
        try {
            start();
            link->send({host::Request::Kind::kListen}, listener_.socket);
            failed_starts_ = 0;
        } catch (const std::runtime_error& failure) {
            link.reset();
            child_.reset();
            if (++failed_starts_ < kMostFailedStarts) return;
            log_line(std::string("going on with no renderer: ") + failure.what());
            listener_.socket = {};
        }
    }

    host::Settings settings_;
    const SessionOptions& options_;
    const InheritedSignals& signals_;
    Listener listener_;
    std::optional<RendererChild> child_;
    std::optional<Watchdog> watchdog_;
    MemoryWatch memory_{options_.safeguards.limits};
    Clock::time_point next_start_;
    int failed_starts_ = 0;
};

}  // namespace

std::unique_ptr<Renderer> start_renderer(host::Settings settings, const SessionOptions& options,
                                         const PrivateFolder& folder,
                                         const InheritedSignals& signals) {
    return std::make_unique<OwnRenderer>(settings, options, folder, signals);
}

}  // namespace goldpipe::launcher
