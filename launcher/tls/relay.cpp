#include "launcher/tls/relay.h"

#include <openssl/ssl.h>
#include <sys/prctl.h>
#include <sys/socket.h>

#include <atomic>
#include <future>
#include <list>
#include <optional>
#include <thread>

#include "transport/system/log.h"
#include "transport/wire/handshake.h"

namespace goldpipe::launcher {
namespace {

constexpr std::chrono::seconds kTimeToShakeHands{10};
/// Strangers can open connections without end, and each takes a thread.
constexpr int kMostHandshakes = 256;

std::unique_ptr<WorkerChild> start_relay(const Descriptor& listener,
                                         const std::function<void(Descriptor)>& serve) {
    return std::make_unique<WorkerChild>(std::vector{listener.get()}, [&] {
        ::prctl(PR_SET_PDEATHSIG, SIGKILL);
        std::signal(SIGPIPE, SIG_IGN);
        allow_many_descriptors();
        limit_log_rate();
        const auto serve_or_log = [&serve](Descriptor caller) {
            try {
                serve(std::move(caller));
            } catch (const std::exception& error) {
                log_line(std::string("a TLS connection failed: ") + error.what());
            }
        };
        // Each joins its thread when it is erased. This process runs until it is killed.
        std::list<std::future<void>> connections;
        while (true) {
            try {
                Descriptor caller = accept_from(listener);
                connections.remove_if([](const std::future<void>& connection) {
                    return connection.wait_for(Clock::duration::zero()) ==
                           std::future_status::ready;
                });
                connections.push_back(
                    std::async(std::launch::async, serve_or_log, std::move(caller)));
            } catch (const std::system_error&) {
                // The cause is a shortage, and the listener would be ready again at once.
                std::this_thread::sleep_for(std::chrono::milliseconds(100));
            }
        }
    });
}

/// As a caller does that only wants to know whether the port is open.
bool leaves_in_silence(const Descriptor& caller) {
    await_input(caller, Clock::now() + kTimeToShakeHands);
    char first = 0;
    return ::recv(caller.get(), &first, 1, MSG_PEEK | MSG_DONTWAIT) == 0;
}

int choose_http2(SSL* /*tls*/, const unsigned char** chosen, unsigned char* length,
                 const unsigned char* offered, unsigned size, void* /*unused*/) {
    static constexpr std::array<unsigned char, 3> kHttp2{2, 'h', '2'};
    return SSL_select_next_proto(const_cast<unsigned char**>(chosen), length, kHttp2.data(),
                                 kHttp2.size(), offered, size) == OPENSSL_NPN_NEGOTIATED
               ? SSL_TLSEXT_ERR_OK
               : SSL_TLSEXT_ERR_NOACK;
}

}  // namespace

void check_authority(const std::string& authority) {
    client_context(authority);
}

std::unique_ptr<WorkerChild> start_client_relay(const Descriptor& listener, const Address& host,
                                                const std::string& authority) {
    const TlsContext context = client_context(authority);
    return start_relay(listener, [&](Descriptor inner) {
        Tunnel tunnel(context, connect_to(host, kTimeToShakeHands));
        tunnel.expect_host(host.location);
        try {
            tunnel.connect(Clock::now() + kTimeToShakeHands);
        } catch (const std::runtime_error& error) {
            // As a host would refuse it, so that the caller can give the cause.
            return wire::refuse_guest(inner, std::string("TLS failed: ") + error.what());
        }
        tunnel.carry(inner);
    });
}

std::unique_ptr<WorkerChild> start_server_relay(const Descriptor& listener, const Address& inner,
                                                const TlsIdentity& identity, bool is_http2) {
    const TlsContext context = server_context(identity);
    if (is_http2) SSL_CTX_set_alpn_select_cb(context.get(), choose_http2, nullptr);

    std::atomic<int> handshakes = 0;
    return start_relay(listener, [&](Descriptor outer) {
        std::optional<Tunnel> tunnel;
        {
            const auto count_down = [](std::atomic<int>* count) { --*count; };
            const std::unique_ptr<std::atomic<int>, decltype(count_down)> place(&handshakes);
            if (++handshakes > kMostHandshakes)
                throw std::runtime_error("too many are starting at once");
            if (leaves_in_silence(outer)) return;
            tunnel.emplace(context, std::move(outer)).accept(Clock::now() + kTimeToShakeHands);
        }
        tunnel->carry(connect_to(inner, kTimeToShakeHands));
    });
}

}  // namespace goldpipe::launcher
