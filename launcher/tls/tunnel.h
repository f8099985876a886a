// One TLS connection, whose other side is a plain socket.
#pragma once

#include <poll.h>

#include <memory>
#include <string>

#include "launcher/process/signals.h"

struct ssl_ctx_st;
struct ssl_st;

namespace goldpipe::launcher {

/// The paths of two PEM files.
struct TlsIdentity {
    std::string certificate;
    std::string key;
};

using TlsContext = std::shared_ptr<ssl_ctx_st>;

// These throw Failure, naming the file, if one cannot be used.
TlsContext client_context(const std::string& authority);
TlsContext server_context(const TlsIdentity& identity);

/// Its calls throw std::runtime_error, with the cause.
class Tunnel {
public:
    Tunnel(const TlsContext& context, Descriptor outer);

    void expect_host(const std::string& name) const;
    // The two halves of the handshake.
    void connect(Clock::time_point deadline);
    void accept(Clock::time_point deadline);

    // For a few words before the carrying starts.
    std::string read(std::size_t size, Clock::time_point deadline);
    void write(std::string_view bytes, Clock::time_point deadline);

    /// Until either end has left, and all that it sent has been delivered.
    void carry(const Descriptor& inner);

private:
    /// Calls `step` until its result is positive, and returns that.
    int persist(const auto& step, Clock::time_point deadline);
    bool must_wait(int result, pollfd& wait) const;
    int over_tls(auto call, pollfd& wait, char* data, std::size_t size) const;

    const Descriptor outer_;
    const std::unique_ptr<ssl_st, void (*)(ssl_st*)> tls_;
};

}  // namespace goldpipe::launcher
