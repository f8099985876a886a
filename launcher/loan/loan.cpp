#include "launcher/loan/loan.h"

#include "launcher/renderer/link.h"
#include "transport/pipe/errors.h"
#include "transport/pipe/socket.h"
#include "transport/system/log.h"
#include "transport/system/random.h"

namespace goldpipe::launcher {
namespace {

constexpr std::chrono::seconds kTimeToAnswer{3};
constexpr std::chrono::seconds kTimeForRenderer{30};

/// A Unix socket leads to this kernel, which can share memory.
Address fastest_way_to(Address host) {
    if (host.transport == Transport::kUnix) host.transport = Transport::kSharedMemory;
    return host;
}

}  // namespace

Loan::Loan(const Address& host, std::string guest_name)
    : address(fastest_way_to(host)),
      token(random_token()),
      host_(host),
      name_(std::move(guest_name)) {
    join();
}

Loan::~Loan() = default;

void Loan::join() {
    host::Settings settings{.token = wire::make_token(token),
                            .wants_window = true,
                            .window = {.is_followed = true, .shares_clipboard = true}};
    name_.copy(settings.name.data(), settings.name.size());
    try {
        const char* const hosts_token = std::getenv(kTokenVariable);
        Descriptor socket = connect_to(address, kTimeToAnswer);
        wire::open_session(socket, wire::make_token(hosts_token != nullptr ? hosts_token : ""),
                           kTimeToAnswer);
        link_ = std::make_unique<RendererLink>(std::move(socket), settings, kTimeForRenderer);
    } catch (const GuestEnded&) {
        throw;
    } catch (const std::exception& error) {
        throw RendererUnavailable("cannot use the host at " + to_string(host_) + ": " +
                                  error.what());
    }
}

int Loan::news() const {
    return link_ ? link_->socket().get() : -1;
}

bool Loan::tend() {
    try {
        link_ ? link_->catch_up() : join();
    } catch (const PipeClosed&) {
        if (link_->is_window_closed()) return false;
        link_.reset();
        log_line("the host has closed the connection; joining it again");
    } catch (const RendererUnavailable&) {
        // The next call tries again.
    } catch (const GuestEnded& ending) {
        log_line(ending.what());
        return false;
    }
    return !link_ || !link_->is_window_closed();
}

}  // namespace goldpipe::launcher
