#include "launcher/tls/relay.h"

#include <fcntl.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/socket.h>

#include <atomic>
#include <cstring>
#include <future>
#include <list>
#include <thread>

#include "launcher/options/values.h"
#include "transport/system/log.h"
#include "transport/wire/handshake.h"

namespace goldpipe::launcher {
namespace {

constexpr std::chrono::seconds kTimeToShakeHands{10};
/// Strangers can open connections without end, and each takes a thread.
constexpr int kMostHandshakes = 256;

using Context = std::shared_ptr<SSL_CTX>;

std::string last_error() {
    const unsigned long code = ERR_peek_error();
    ERR_clear_error();
    if (ERR_SYSTEM_ERROR(code)) return std::strerror(ERR_GET_REASON(code));
    const char* const reason = ERR_reason_error_string(code);
    return reason != nullptr ? reason : "the other end closed the connection";
}

void require_file(int result, const char* option, const std::string& path) {
    if (result != 1)
        throw_usage(std::string(option) + ": cannot use '" + path + "': " + last_error());
}

Context make_context(const SSL_METHOD* method) {
    Context context(SSL_CTX_new(method), SSL_CTX_free);
    if (!context) throw std::runtime_error("TLS cannot start: " + last_error());
    SSL_CTX_set_min_proto_version(context.get(), TLS1_2_VERSION);
    SSL_CTX_set_options(context.get(), SSL_OP_NO_RENEGOTIATION);
    SSL_CTX_set_mode(context.get(), SSL_MODE_ENABLE_PARTIAL_WRITE);
    // A key's pass phrase would be asked for on a terminal that a service does not have.
    SSL_CTX_set_default_passwd_cb(context.get(), [](char*, int, int, void*) { return -1; });
    return context;
}

/// One connection.
class Tunnel {
public:
    Tunnel(const Context& context, Descriptor outer)
        : outer_(std::move(outer)), tls_(SSL_new(context.get()), SSL_free) {
        ::fcntl(outer_.get(), F_SETFL, O_NONBLOCK);
        if (!tls_ || SSL_set_fd(tls_.get(), outer_.get()) != 1)
            throw std::runtime_error(last_error());
    }

    void expect_host(const std::string& name) const {
        if (X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(tls_.get()), name.c_str()) == 1) return;
        SSL_set1_host(tls_.get(), name.c_str());
        SSL_set_tlsext_host_name(tls_.get(), name.c_str());
    }

    /// With SSL_connect or SSL_accept.
    void shake_hands(int (*step)(SSL*)) {
        const Clock::time_point deadline = Clock::now() + kTimeToShakeHands;
        for (int result = 0; (result = step(tls_.get())) != 1;) {
            pollfd wanted{outer_.get()};
            if (!must_wait(result, wanted)) {
                const long verdict = SSL_get_verify_result(tls_.get());
                throw std::runtime_error(
                    verdict != X509_V_OK ? X509_verify_cert_error_string(verdict) : last_error());
            }
            if (Clock::now() > deadline) throw std::runtime_error("the handshake took too long");
            ::poll(&wanted, 1, 1000);
        }
    }

    /// Until either end has left, and all that it sent has been delivered.
    void carry(const Descriptor& inner) {
        std::array<pollfd, 2> waits{};
        do {
            waits = {{{outer_.get()}, {inner.get()}}};
            const Step in = move(
                inward_, [&](auto... all) { return over_tls(SSL_read, waits[0], all...); },
                [&](auto... all) { return over_socket(::send, POLLOUT, waits[1], all...); });
            const Step out = move(
                outward_,
                [&](auto... all) { return over_socket(::recv, POLLIN, waits[1], all...); },
                [&](auto... all) { return over_tls(SSL_write, waits[0], all...); });
            if (in == Step::kEnded || out == Step::kEnded) break;
            if (in == Step::kMoved || out == Step::kMoved) continue;
            // One that has hung up is always ready.
            for (pollfd& wait : waits) wait.fd = wait.events != 0 ? wait.fd : -1;
            ::poll(waits.data(), waits.size(), -1);
        } while (true);
        SSL_shutdown(tls_.get());
    }

private:
    enum class Step { kMoved, kStuck, kEnded };
    static constexpr int kWouldWait = -1;

    struct Lane {
        std::vector<char> buffer = std::vector<char>(64 << 10);
        std::span<char> held;
    };

    /// `read` and `write` return a count, kWouldWait, or zero at the end.
    static Step move(Lane& lane, const auto& read, const auto& write) {
        if (lane.held.empty()) {
            const int count = read(lane.buffer.data(), lane.buffer.size());
            if (count <= 0) return count == 0 ? Step::kEnded : Step::kStuck;
            lane.held = std::span(lane.buffer).first(count);
        }
        const int count = write(lane.held.data(), lane.held.size());
        if (count == kWouldWait) return Step::kStuck;
        // If the reader has left, what it said last may still be on its way in the other lane.
        lane.held = lane.held.subspan(count != 0 ? count : lane.held.size());
        return Step::kMoved;
    }

    bool must_wait(int result, pollfd& wait) const {
        const int error = SSL_get_error(tls_.get(), result);
        wait.events |= error == SSL_ERROR_WANT_WRITE ? POLLOUT : POLLIN;
        return error == SSL_ERROR_WANT_READ || error == SSL_ERROR_WANT_WRITE;
    }

    int over_tls(auto call, pollfd& wait, char* data, std::size_t size) const {
        const int count = call(tls_.get(), data, static_cast<int>(size));
        return count > 0 ? count : must_wait(count, wait) ? kWouldWait : 0;
    }

    static int over_socket(auto call, short event, pollfd& wait, char* data, std::size_t size) {
        const ssize_t count = call(wait.fd, data, size, MSG_DONTWAIT);
        if (count >= 0 || errno != EAGAIN) return std::max<int>(count, 0);
        wait.events |= event;
        return kWouldWait;
    }

    const Descriptor outer_;
    const std::unique_ptr<SSL, void (*)(SSL*)> tls_;
    Lane inward_;
    Lane outward_;
};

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

int choose_http2(SSL* /*tls*/, const unsigned char** chosen, unsigned char* length,
                 const unsigned char* offered, unsigned size, void* /*unused*/) {
    static constexpr std::array<unsigned char, 3> kHttp2{2, 'h', '2'};
    return SSL_select_next_proto(const_cast<unsigned char**>(chosen), length, kHttp2.data(),
                                 kHttp2.size(), offered, size) == OPENSSL_NPN_NEGOTIATED
               ? SSL_TLSEXT_ERR_OK
               : SSL_TLSEXT_ERR_NOACK;
}

Context client_context(const std::string& authority) {
    Context context = make_context(TLS_client_method());
    require_file(SSL_CTX_load_verify_file(context.get(), authority.c_str()), "--tls-ca", authority);
    SSL_CTX_set_verify(context.get(), SSL_VERIFY_PEER, nullptr);
    return context;
}

}  // namespace

void check_authority(const std::string& authority) {
    client_context(authority);
}

std::unique_ptr<WorkerChild> start_client_relay(const Descriptor& listener, const Address& host,
                                                const std::string& authority) {
    const Context context = client_context(authority);
    return start_relay(listener, [&](Descriptor inner) {
        Tunnel tunnel(context, connect_to(host, kTimeToShakeHands));
        tunnel.expect_host(host.location);
        try {
            tunnel.shake_hands(SSL_connect);
        } catch (const std::runtime_error& error) {
            // As a host would refuse it, so that the caller can give the cause.
            return wire::refuse_guest(inner, std::string("TLS failed: ") + error.what());
        }
        tunnel.carry(inner);
    });
}

std::unique_ptr<WorkerChild> start_server_relay(const Descriptor& listener, const Address& inner,
                                                const TlsIdentity& identity, bool is_http2) {
    const auto& [certificate, key] = identity;
    const Context context = make_context(TLS_server_method());
    require_file(SSL_CTX_use_certificate_chain_file(context.get(), certificate.c_str()),
                 "--tls-cert", certificate);
    require_file(SSL_CTX_use_PrivateKey_file(context.get(), key.c_str(), SSL_FILETYPE_PEM),
                 "--tls-key", key);
    require_file(SSL_CTX_check_private_key(context.get()), "--tls-key", key);
    if (is_http2) SSL_CTX_set_alpn_select_cb(context.get(), choose_http2, nullptr);

    std::atomic<int> handshakes = 0;
    return start_relay(listener, [&](Descriptor outer) {
        Tunnel tunnel(context, std::move(outer));
        {
            const auto count_down = [](std::atomic<int>* count) { --*count; };
            const std::unique_ptr<std::atomic<int>, decltype(count_down)> place(&handshakes);
            if (++handshakes > kMostHandshakes)
                throw std::runtime_error("too many are starting at once");
            tunnel.shake_hands(SSL_accept);
        }
        tunnel.carry(connect_to(inner, kTimeToShakeHands));
    });
}

}  // namespace goldpipe::launcher
