// The handshake is that of RFC 6143, section 7.1, and with a password VeNCrypt's X509Plain.
#include "launcher/vnc/gate.h"

#include <arpa/inet.h>
#include <openssl/crypto.h>
#include <sys/socket.h>

#include <thread>

#include "launcher/files/output_file.h"
#include "launcher/process/signals.h"
#include "transport/pipe/socket.h"

namespace goldpipe::launcher {
namespace {

constexpr std::string_view kVersion = "RFB 003.008\n";
constexpr char kNoSecurity = 1;
constexpr char kVenCrypt = 19;
constexpr std::uint32_t kX509Plain = 262;
constexpr std::uint32_t kLongestCredential = 1024;

constexpr std::chrono::seconds kTimeToAnswer{10};
/// Somebody may be looking at the certificate, and typing the password.
constexpr std::chrono::seconds kTimeToLogIn{120};
/// Against guessing.
constexpr std::chrono::seconds kPenalty{1};

std::string word(std::uint32_t value) {
    value = htonl(value);
    return {reinterpret_cast<const char*>(&value), sizeof(value)};
}

std::uint32_t value_of(const std::string& bytes) {
    std::uint32_t value = 0;
    bytes.copy(reinterpret_cast<char*>(&value), sizeof(value));
    return ntohl(value);
}

std::string with_length(const std::string& text) {
    return word(text.size()) + text;
}

void put(const Descriptor& socket, std::string_view bytes) {
    send_all(socket, std::as_bytes(std::span(bytes)));
}

std::string get(const Descriptor& socket, std::size_t size) {
    std::string bytes(size, '\0');
    receive_all(socket, std::as_writable_bytes(std::span(bytes)));
    return bytes;
}

void require(bool condition, const char* complaint) {
    if (!condition) throw std::runtime_error(complaint);
}

}  // namespace

VncGate::VncGate(Address server, std::string password, const AccessOptions& access)
    : server_(std::move(server)), password_(std::move(password)) {
    if (!password_.empty())
        tls_ = server_context({access.tls_certificate.value(), access.tls_key.value()});
}

void VncGate::serve(Descriptor viewer) const {
    set_timeout(viewer, kTimeToAnswer);
    put(viewer, kVersion);
    const std::string answer = get(viewer, kVersion.size());
    require(answer.starts_with("RFB 003."), "it does not speak VNC's protocol");
    // Any other minor version is to be taken for 3.
    const int version = answer == kVersion ? 8 : answer == "RFB 003.007\n" ? 7 : 3;
    tls_ ? serve_in_tls(std::move(viewer), version) : serve_in_the_clear(viewer, version);
}

void VncGate::serve_in_the_clear(const Descriptor& viewer, int version) const {
    put(viewer, version == 3 ? word(kNoSecurity) : std::string{1, kNoSecurity});
    require(version == 3 || get(viewer, 1).front() == kNoSecurity,
            "it chose a kind of security that was not offered");
    if (version == 8) put(viewer, word(0));

    const Descriptor server = enter_server();
    set_timeout(viewer, {});
    const auto carry = [&](const Descriptor& from, const Descriptor& to) {
        copy_all(from.get(), to.get());
        // What has been passed on is still read.
        ::shutdown(to.get(), SHUT_WR);
        ::shutdown(from.get(), SHUT_RD);
    };
    const std::jthread inward([&] { carry(viewer, server); });
    carry(server, viewer);
    ::shutdown(viewer.get(), SHUT_RDWR);
}

void VncGate::serve_in_tls(Descriptor viewer, int version) const {
    constexpr const char* kNeedsVenCrypt = "it does not use VeNCrypt's X509Plain";
    put(viewer, version == 3 ? word(0) + with_length("This server needs VeNCrypt")
                             : std::string{1, kVenCrypt});
    require(version != 3 && get(viewer, 1).front() == kVenCrypt, kNeedsVenCrypt);
    const std::string revision{0, 2};
    put(viewer, revision);
    require(get(viewer, 2) == revision, kNeedsVenCrypt);
    put(viewer, std::string{0, 1} + word(kX509Plain));  // That is agreed, and there is one subtype.
    require(value_of(get(viewer, 4)) == kX509Plain, kNeedsVenCrypt);
    put(viewer, std::string{1});

    const Clock::time_point deadline = Clock::now() + kTimeToLogIn;
    Tunnel tunnel(tls_, std::move(viewer));
    tunnel.accept(deadline);
    const std::uint32_t name_size = value_of(tunnel.read(4, deadline));
    const std::uint32_t password_size = value_of(tunnel.read(4, deadline));
    require(std::max(name_size, password_size) <= kLongestCredential, "its password is too long");
    const std::string given = tunnel.read(name_size + password_size, deadline).substr(name_size);
    if (given.size() != password_.size() ||
        CRYPTO_memcmp(given.data(), password_.data(), given.size()) != 0) {
        std::this_thread::sleep_for(kPenalty);
        tunnel.write(word(1) + with_length("The password is wrong"), deadline);
        throw std::runtime_error("its password is wrong");
    }
    tunnel.write(word(0), deadline);
    tunnel.carry(enter_server());
}

Descriptor VncGate::enter_server() const {
    Descriptor server = connect_to(server_, kTimeToAnswer);
    set_timeout(server, kTimeToAnswer);
    get(server, kVersion.size());
    put(server, kVersion);
    get(server, static_cast<unsigned char>(get(server, 1).front()));
    put(server, std::string{kNoSecurity});
    require(value_of(get(server, 4)) == 0, "neatvnc has refused it");
    set_timeout(server, {});
    return server;
}

}  // namespace goldpipe::launcher
