// Carries connections between a Unix socket and TLS, so that neither the guest's driver nor the
// renderer has to link a TLS library. Each relay is a process, which dies with the one that starts
// it.
#pragma once

#include <memory>

#include "launcher/process/worker_child.h"
#include "launcher/tls/tunnel.h"
#include "transport/pipe/socket.h"

namespace goldpipe::launcher {

// These throw, naming the file, if one cannot be used.

void check_authority(const std::string& authority);

/// From the Unix `listener` to a host whose certificate the `authority` has signed for that name.
std::unique_ptr<WorkerChild> start_client_relay(const Descriptor& listener, const Address& host,
                                                const std::string& authority);
/// From the TCP `listener` to a Unix socket. gRPC's clients insist on being told that it
/// `is_http2`.
std::unique_ptr<WorkerChild> start_server_relay(const Descriptor& listener, const Address& inner,
                                                const TlsIdentity& identity, bool is_http2);

}  // namespace goldpipe::launcher
