// A renderer that a host service lends.
#include "launcher/session/renderer.h"
#include "launcher/tls/relay.h"
#include "transport/pipe/errors.h"
#include "transport/system/log.h"
#include "transport/system/random.h"

namespace goldpipe::launcher {
namespace {

/// For connecting, and as much again for the answer.
constexpr std::chrono::milliseconds kTimeToAnswer{750};
/// Where TLS comes first, or where there is no software to fall back on.
constexpr std::chrono::seconds kLongTimeToAnswer{3};
// Between tries to join again: the wait doubles from the first to the second.
constexpr std::chrono::milliseconds kShortestWait{50};
constexpr std::chrono::milliseconds kLongestWait{1000};

class BorrowedRenderer final : public Renderer {
public:
    BorrowedRenderer(const host::Settings& settings, const SessionOptions& options,
                     const PrivateFolder& folder)
        : settings_(settings), options_(options) {
        token = random_token();
        settings_.token = wire::make_token(token);
        address = *options.connect;
        if (options.tls_authority) {
            const Listener inner = listen_on({Transport::kUnix, folder.path() / "relay"});
            relay_ = start_client_relay(inner.socket, address, *options.tls_authority);
            address = inner.address;
        } else if (address.transport != Transport::kTcp && !options.vm.is_wanted) {
            address.transport = options.transport.value_or(Transport::kSharedMemory);
        }
        join();
    }

    [[nodiscard]] std::set<pid_t> children() const override { return {relay_ ? relay_->pid : 0}; }

    std::optional<Clock::time_point> tend() override {
        try {
            if (is_window_closed()) return std::nullopt;
        } catch (const PipeClosed&) {
            link.reset();
            if (options_.vm.is_wanted)
                throw std::runtime_error("the host has closed the connection");
            log_line("the host has closed the connection; joining it again");
            wait_ = kShortestWait;
        }
        if (!link && Clock::now() >= next_try_) {
            try {
                join();
            } catch (const RendererUnavailable&) {
                wait_ = std::min(2 * wait_, kLongestWait);
            }
            next_try_ = Clock::now() + wait_;
        }
        return link ? kNever : next_try_;
    }

    void note_end(pid_t child, ExitStatus status) override {
        if (!relay_ || child != relay_->pid) return;
        relay_->pid = 0;
        throw std::runtime_error("the TLS relay " + status.describe());
    }

    void stop() override {
        link.reset();
        if (!failure_to_wind_down_.empty())
            log_line("the host gave no results: " + failure_to_wind_down_);
    }

private:
    void join() {
        try {
            const char* const hosts_token = std::getenv(kTokenVariable);
            Descriptor socket = connect_to(address, kTimeToAnswer);
            wire::open_session(
                socket, wire::make_token(hosts_token != nullptr ? hosts_token : ""),
                relay_ || options_.gpu == GpuMode::kHost ? kLongTimeToAnswer : kTimeToAnswer);
            open_link(std::move(socket), settings_);
        } catch (const GuestEnded&) {
            throw;
        } catch (const std::exception& error) {
            throw RendererUnavailable("cannot use the host at " + to_string(*options_.connect) +
                                      ": " + error.what());
        }
    }

    host::Settings settings_;
    const SessionOptions& options_;
    std::unique_ptr<WorkerChild> relay_;
    std::chrono::milliseconds wait_ = kShortestWait;
    Clock::time_point next_try_;
};

}  // namespace

std::unique_ptr<Renderer> borrow_renderer(host::Settings settings, const SessionOptions& options,
                                          const PrivateFolder& folder) {
    return std::make_unique<BorrowedRenderer>(settings, options, folder);
}

}  // namespace goldpipe::launcher
