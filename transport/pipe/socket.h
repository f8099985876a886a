// Stream sockets. Every descriptor is close-on-exec, and no write raises SIGPIPE.
#pragma once

#include <array>
#include <chrono>
#include <span>

#include "transport/pipe/address.h"
#include "transport/system/descriptor.h"

namespace goldpipe {

/// For messages that are plain structures.
template <typename T>
std::span<const std::byte> bytes_of(const T& message) {
    return std::as_bytes(std::span(&message, 1));
}
template <typename T>
std::span<std::byte> writable_bytes_of(T& message) {
    return std::as_writable_bytes(std::span(&message, 1));
}

struct Listener {
    Descriptor socket;
    Address address;  ///< With the port that the system chose, if 0 was asked for.
};

/// Whether listen_on() would take a TCP address that only this machine can reach.
bool is_loopback(const Address& address);

Listener listen_on(const Address& address);
Descriptor connect_to(const Address& address, std::chrono::milliseconds timeout);
Descriptor accept_from(const Descriptor& listener);

std::array<Descriptor, 2> make_socket_pair();

/// Bounds each later send and receive; zero lifts the bound.
void set_timeout(const Descriptor& socket, std::chrono::milliseconds timeout);

bool is_unix_socket(const Descriptor& socket);

/// Whether the other end has closed. Never blocks.
bool has_hung_up(int socket);
inline bool has_hung_up(const Descriptor& socket) {
    return has_hung_up(socket.get());
}

/// Sends all of `bytes`, and `attachment` with them if there is one. Throws PipeClosed.
void send_all(const Descriptor& socket, std::span<const std::byte> bytes,
              const Descriptor& attachment = {});

/// The same for a few bytes, but it never waits. False if they were not sent, for whatever reason.
bool send_if_room(int socket, std::span<const std::byte> bytes, const Descriptor& attachment);

/// Receives at least one byte. A descriptor that came with it goes to `attachment`, or is dropped
/// if that is null. Throws PipeClosed.
std::size_t receive_some(const Descriptor& socket, std::span<std::byte> bytes,
                         Descriptor* attachment = nullptr);

/// The same for as many as eight descriptors.
std::size_t receive_some(const Descriptor& socket, std::span<std::byte> bytes,
                         std::span<Descriptor> attachments);

/// Copies the next bytes without taking them, if all have arrived. Never waits. Throws PipeClosed
/// if they never will.
bool peek(const Descriptor& socket, std::span<std::byte> bytes);

/// Waits until there is something to receive, or the other end has closed. Unlike set_timeout(), it
/// sets no option, which a browser's sandbox would take for an attack. Throws PipeClosed.
void await_input(const Descriptor& socket, std::chrono::steady_clock::time_point deadline);

void receive_all(const Descriptor& socket, std::span<std::byte> bytes,
                 Descriptor* attachment = nullptr);

}  // namespace goldpipe
