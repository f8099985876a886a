#include "launcher/tls/tunnel.h"

#include <fcntl.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <openssl/x509v3.h>
#include <sys/socket.h>

#include <array>
#include <cstring>
#include <span>
#include <vector>

#include "launcher/options/values.h"

namespace goldpipe::launcher {
namespace {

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

TlsContext make_context(const SSL_METHOD* method) {
    TlsContext context(SSL_CTX_new(method), SSL_CTX_free);
    if (!context) throw std::runtime_error("TLS cannot start: " + last_error());
    SSL_CTX_set_min_proto_version(context.get(), TLS1_2_VERSION);
    SSL_CTX_set_options(context.get(), SSL_OP_NO_RENEGOTIATION);
    SSL_CTX_set_mode(context.get(), SSL_MODE_ENABLE_PARTIAL_WRITE);
    // A key's pass phrase would be asked for on a terminal that a service does not have.
    SSL_CTX_set_default_passwd_cb(context.get(), [](char*, int, int, void*) { return -1; });
    return context;
}

enum class Step { kMoved, kStuck, kEnded };
constexpr int kWouldWait = -1;

struct Lane {
    std::vector<char> buffer = std::vector<char>(64 << 10);
    std::span<char> held;
};

/// `read` and `write` return a count, kWouldWait, or zero at the end.
Step move(Lane& lane, const auto& read, const auto& write) {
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

int over_socket(auto call, short event, pollfd& wait, char* data, std::size_t size) {
    const ssize_t count = call(wait.fd, data, size, MSG_DONTWAIT);
    if (count >= 0 || errno != EAGAIN) return std::max<int>(count, 0);
    wait.events |= event;
    return kWouldWait;
}

}  // namespace

TlsContext client_context(const std::string& authority) {
    TlsContext context = make_context(TLS_client_method());
    require_file(SSL_CTX_load_verify_file(context.get(), authority.c_str()), "--tls-ca", authority);
    SSL_CTX_set_verify(context.get(), SSL_VERIFY_PEER, nullptr);
    return context;
}

TlsContext server_context(const TlsIdentity& identity) {
    const auto& [certificate, key] = identity;
    TlsContext context = make_context(TLS_server_method());
    require_file(SSL_CTX_use_certificate_chain_file(context.get(), certificate.c_str()),
                 "--tls-cert", certificate);
    require_file(SSL_CTX_use_PrivateKey_file(context.get(), key.c_str(), SSL_FILETYPE_PEM),
                 "--tls-key", key);
    require_file(SSL_CTX_check_private_key(context.get()), "--tls-key", key);
    return context;
}

Tunnel::Tunnel(const TlsContext& context, Descriptor outer)
    : outer_(std::move(outer)), tls_(SSL_new(context.get()), SSL_free) {
    ::fcntl(outer_.get(), F_SETFL, O_NONBLOCK);
    if (!tls_ || SSL_set_fd(tls_.get(), outer_.get()) != 1) throw std::runtime_error(last_error());
}

void Tunnel::expect_host(const std::string& name) const {
    if (X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(tls_.get()), name.c_str()) == 1) return;
    SSL_set1_host(tls_.get(), name.c_str());
    SSL_set_tlsext_host_name(tls_.get(), name.c_str());
}

bool Tunnel::must_wait(int result, pollfd& wait) const {
    const int error = SSL_get_error(tls_.get(), result);
    wait.events |= error == SSL_ERROR_WANT_WRITE ? POLLOUT : POLLIN;
    return error == SSL_ERROR_WANT_READ || error == SSL_ERROR_WANT_WRITE;
}

int Tunnel::over_tls(auto call, pollfd& wait, char* data, std::size_t size) const {
    const int count = call(tls_.get(), data, static_cast<int>(size));
    return count > 0 ? count : must_wait(count, wait) ? kWouldWait : 0;
}

int Tunnel::persist(const auto& step, Clock::time_point deadline) {
    while (true) {
        const int result = step();
        if (result > 0) return result;
        pollfd wanted{outer_.get()};
        if (!must_wait(result, wanted)) {
            const long verdict = SSL_get_verify_result(tls_.get());
            throw std::runtime_error(verdict != X509_V_OK ? X509_verify_cert_error_string(verdict)
                                                          : last_error());
        }
        if (Clock::now() > deadline) throw std::runtime_error("the handshake took too long");
        ::poll(&wanted, 1, 1000);
    }
}

void Tunnel::connect(Clock::time_point deadline) {
    persist([this] { return SSL_connect(tls_.get()); }, deadline);
}

void Tunnel::accept(Clock::time_point deadline) {
    persist([this] { return SSL_accept(tls_.get()); }, deadline);
}

std::string Tunnel::read(std::size_t size, Clock::time_point deadline) {
    std::string bytes(size, '\0');
    for (std::size_t done = 0; done < size;) {
        done += persist(
            [&] { return SSL_read(tls_.get(), &bytes[done], static_cast<int>(size - done)); },
            deadline);
    }
    return bytes;
}

void Tunnel::write(std::string_view bytes, Clock::time_point deadline) {
    while (!bytes.empty()) {
        bytes.remove_prefix(persist(
            [&] { return SSL_write(tls_.get(), bytes.data(), static_cast<int>(bytes.size())); },
            deadline));
    }
}

void Tunnel::carry(const Descriptor& inner) {
    Lane inward;
    Lane outward;
    while (true) {
        std::array<pollfd, 2> waits{{{outer_.get()}, {inner.get()}}};
        const Step in = move(
            inward, [&](auto... all) { return over_tls(SSL_read, waits[0], all...); },
            [&](auto... all) { return over_socket(::send, POLLOUT, waits[1], all...); });
        const Step out = move(
            outward, [&](auto... all) { return over_socket(::recv, POLLIN, waits[1], all...); },
            [&](auto... all) { return over_tls(SSL_write, waits[0], all...); });
        if (in == Step::kEnded || out == Step::kEnded) break;
        if (in == Step::kMoved || out == Step::kMoved) continue;
        // One that has hung up is always ready.
        for (pollfd& wait : waits) wait.fd = wait.events != 0 ? wait.fd : -1;
        ::poll(waits.data(), waits.size(), -1);
    }
    SSL_shutdown(tls_.get());
}

}  // namespace goldpipe::launcher
