#include "transport/pipe/socket.h"

#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <array>
#include <cstring>
#include <vector>

#include "transport/pipe/errors.h"

namespace goldpipe {
namespace {

struct Endpoint {
    sockaddr_storage storage{};
    socklen_t size = sizeof(storage);

    sockaddr* get() { return reinterpret_cast<sockaddr*>(&storage); }
};

/// Room for the control message that carries descriptors.
struct alignas(cmsghdr) Attachment {
    static constexpr std::size_t kMost = 8;
    std::array<std::byte, CMSG_SPACE(kMost * sizeof(int))> bytes{};

    void add_to(msghdr& message, std::size_t count = 1) {
        message.msg_control = bytes.data();
        message.msg_controllen = CMSG_LEN(std::min(count, kMost) * sizeof(int));
    }
};

Endpoint unix_endpoint(const std::string& path) {
    sockaddr_un name{.sun_family = AF_UNIX};
    if (path.size() >= sizeof(name.sun_path)) {
        throw std::invalid_argument("a socket's path may have at most " +
                                    std::to_string(sizeof(name.sun_path) - 1) + " bytes");
    }
    path.copy(name.sun_path, path.size());
    Endpoint endpoint{.size = sizeof(name)};
    std::memcpy(&endpoint.storage, &name, sizeof(name));
    return endpoint;
}

/// Never empty.
std::vector<Endpoint> resolve(const Address& address) {
    if (address.transport != Transport::kTcp) return {unix_endpoint(address.location)};

    const addrinfo hints{.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
    addrinfo* list = nullptr;
    const std::string port = std::to_string(address.port);
    if (const int error = ::getaddrinfo(address.location.c_str(), port.c_str(), &hints, &list)) {
        throw std::runtime_error(::gai_strerror(error));
    }
    std::vector<Endpoint> endpoints;
    for (const addrinfo* entry = list; entry != nullptr; entry = entry->ai_next) {
        endpoints.push_back({.size = entry->ai_addrlen});
        std::memcpy(&endpoints.back().storage, entry->ai_addr, entry->ai_addrlen);
    }
    ::freeaddrinfo(list);
    return endpoints;
}

void tune(const Descriptor& socket) {
    const auto set = [&](int level, int option, int value) {
        ::setsockopt(socket.get(), level, option, &value, sizeof(value));
    };
    if (is_unix_socket(socket)) {
        // Its buffer does not grow as TCP's does, and the usual one holds less than a band of
        // pixels.
        set(SOL_SOCKET, SO_SNDBUF, 1 << 20);
        return;
    }
    // Commands are batched before they reach the socket, so Nagle's delay would only add latency.
    set(IPPROTO_TCP, TCP_NODELAY, 1);
    // An idle connection is probed, so that a line which drops without a word is found out in 10 s.
    set(SOL_SOCKET, SO_KEEPALIVE, 1);
    set(IPPROTO_TCP, TCP_KEEPIDLE, 5);
    set(IPPROTO_TCP, TCP_KEEPINTVL, 1);
    set(IPPROTO_TCP, TCP_KEEPCNT, 5);
}

Descriptor open_socket(const Endpoint& endpoint) {
    Descriptor socket(::socket(endpoint.storage.ss_family, SOCK_STREAM | SOCK_CLOEXEC, 0));
    if (!socket) throw_errno("socket");
    tune(socket);
    return socket;
}

[[noreturn]] void throw_closed() {
    throw PipeClosed(errno == EAGAIN ? "the other end did not answer in time"
                                     : std::generic_category().message(errno));
}

ssize_t send_some(int socket, std::span<const std::byte> bytes, int attachment, int flags) {
    iovec part{const_cast<std::byte*>(bytes.data()), bytes.size()};
    msghdr message{.msg_iov = &part, .msg_iovlen = 1};
    Attachment control;
    if (attachment >= 0) {
        control.add_to(message);
        cmsghdr* const header = CMSG_FIRSTHDR(&message);
        header->cmsg_len = CMSG_LEN(sizeof(int));
        header->cmsg_level = SOL_SOCKET;
        header->cmsg_type = SCM_RIGHTS;
        std::memcpy(CMSG_DATA(header), &attachment, sizeof(int));
    }
    return ::sendmsg(socket, &message, flags | MSG_NOSIGNAL);
}

}  // namespace

bool is_loopback(const Address& address) {
    Endpoint endpoint = resolve(address).front();
    if (endpoint.storage.ss_family == AF_INET6)
        return IN6_IS_ADDR_LOOPBACK(&reinterpret_cast<sockaddr_in6*>(endpoint.get())->sin6_addr);
    const in_addr host = reinterpret_cast<sockaddr_in*>(endpoint.get())->sin_addr;
    return ntohl(host.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
}

Listener listen_on(const Address& address) {
    Endpoint endpoint = resolve(address).front();
    Listener listener{open_socket(endpoint), address};
    const int fd = listener.socket.get();
    const int on = 1;  // So that a host can restart while its old connections linger.
    ::setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
    if (::bind(fd, endpoint.get(), endpoint.size) != 0 || ::listen(fd, SOMAXCONN) != 0) {
        throw_errno("cannot listen on " + to_string(address));
    }
    if (address.transport == Transport::kTcp) {
        if (::getsockname(fd, endpoint.get(), &endpoint.size) != 0) throw_errno("getsockname");
        sockaddr_in name{};  // IPv6 keeps its port at the same offset.
        std::memcpy(&name, &endpoint.storage, sizeof(name));
        listener.address.port = ntohs(name.sin_port);
    }
    return listener;
}

Descriptor connect_to(const Address& address, std::chrono::milliseconds timeout) {
    int error = 0;
    for (Endpoint& endpoint : resolve(address)) {
        do {
            Descriptor socket = open_socket(endpoint);
            set_timeout(socket, timeout);
            if (::connect(socket.get(), endpoint.get(), endpoint.size) == 0) return socket;
            error = errno;
        } while (error == EINTR);
    }
    throw std::system_error(error == EINPROGRESS || error == EAGAIN ? ETIMEDOUT : error,
                            std::generic_category());
}

Descriptor accept_from(const Descriptor& listener) {
    Descriptor socket(::accept4(listener.get(), nullptr, nullptr, SOCK_CLOEXEC));
    if (!socket) throw_errno("accept");
    tune(socket);
    return socket;
}

std::array<Descriptor, 2> make_socket_pair() {
    std::array<int, 2> ends{};
    if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
        throw_errno("socketpair");
    }
    return {Descriptor(ends[0]), Descriptor(ends[1])};
}

void set_timeout(const Descriptor& socket, std::chrono::milliseconds timeout) {
    const timeval time{.tv_sec = static_cast<time_t>(timeout.count() / 1000),
                       .tv_usec = static_cast<suseconds_t>(timeout.count() % 1000 * 1000)};
    for (const int option : {SO_RCVTIMEO, SO_SNDTIMEO}) {
        if (::setsockopt(socket.get(), SOL_SOCKET, option, &time, sizeof(time)) != 0) {
            throw_errno("setsockopt");
        }
    }
}

bool is_unix_socket(const Descriptor& socket) {
    int domain = 0;
    socklen_t size = sizeof(domain);
    return ::getsockopt(socket.get(), SOL_SOCKET, SO_DOMAIN, &domain, &size) == 0 &&
           domain == AF_UNIX;
}

bool has_hung_up(int socket) {
    const Uncancellable uncancellable;
    pollfd request{.fd = socket, .events = POLLRDHUP};
    return ::poll(&request, 1, 0) > 0;
}

void send_all(const Descriptor& socket, std::span<const std::byte> bytes,
              const Descriptor& attachment) {
    int unsent_fd = attachment.get();
    while (!bytes.empty()) {
        const ssize_t sent = send_some(socket.get(), bytes, unsent_fd, 0);
        if (sent < 0 && errno == EINTR) continue;
        if (sent < 0) throw_closed();
        bytes = bytes.subspan(sent);
        unsent_fd = -1;
    }
}

bool send_if_room(int socket, std::span<const std::byte> bytes, const Descriptor& attachment) {
    return send_some(socket, bytes, attachment.get(), MSG_DONTWAIT) == std::ssize(bytes);
}

std::size_t receive_some(const Descriptor& socket, std::span<std::byte> bytes,
                         Descriptor* attachment) {
    return receive_some(socket, bytes, std::span(attachment, attachment != nullptr ? 1 : 0));
}

std::size_t receive_some(const Descriptor& socket, std::span<std::byte> bytes,
                         std::span<Descriptor> attachments) {
    iovec part{bytes.data(), bytes.size()};
    msghdr message{.msg_iov = &part, .msg_iovlen = 1};
    Attachment control;
    if (!attachments.empty()) control.add_to(message, attachments.size());

    ssize_t received = 0;
    do {
        received = ::recvmsg(socket.get(), &message, MSG_CMSG_CLOEXEC);
    } while (received < 0 && errno == EINTR);
    if (received < 0) throw_closed();
    if (received == 0) throw PipeClosed("the other end closed the connection");

    const cmsghdr* const header = CMSG_FIRSTHDR(&message);
    if (header == nullptr || header->cmsg_type != SCM_RIGHTS) return received;
    for (std::size_t i = 0; CMSG_LEN((i + 1) * sizeof(int)) <= header->cmsg_len; ++i) {
        int fd = -1;
        std::memcpy(&fd, CMSG_DATA(header) + i * sizeof(fd), sizeof(fd));
        attachments[i] = Descriptor(fd);
    }
    return received;
}

bool peek(const Descriptor& socket, std::span<std::byte> bytes) {
    const bool is_over = has_hung_up(socket);
    if (::recv(socket.get(), bytes.data(), bytes.size(), MSG_PEEK | MSG_DONTWAIT) ==
        std::ssize(bytes))
        return true;
    if (is_over) throw PipeClosed("the other end closed the connection");
    return false;
}

void await_input(const Descriptor& socket, std::chrono::steady_clock::time_point deadline) {
    pollfd request{socket.get(), POLLIN};
    for (auto now = std::chrono::steady_clock::now(); now < deadline;
         now = std::chrono::steady_clock::now()) {
        const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - now);
        if (::poll(&request, 1, static_cast<int>(left.count())) > 0) return;
    }
    errno = EAGAIN;
    throw_closed();
}

void receive_all(const Descriptor& socket, std::span<std::byte> bytes, Descriptor* attachment) {
    while (!bytes.empty()) bytes = bytes.subspan(receive_some(socket, bytes, attachment));
}

}  // namespace goldpipe
