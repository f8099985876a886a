// Where a guest meets its renderer: a socket that nobody else can use. It listens before either
// of them starts, so neither has to wait for the other.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "transport/pipe/socket.h"

namespace goldpipe::launcher {

/// A new folder that only this user can enter. It is removed with all that it holds.
class PrivateFolder {
public:
    explicit PrivateFolder(const std::filesystem::path& parent);
    PrivateFolder(const PrivateFolder&) = delete;
    PrivateFolder& operator=(const PrivateFolder&) = delete;
    ~PrivateFolder();

    const std::filesystem::path& path() const { return path_; }

private:
    std::filesystem::path path_;
};

class Rendezvous {
public:
    explicit Rendezvous(Transport transport);

    const Address& address() const { return listener_.address; }

    /// Empty for a Unix socket, which its folder guards.
    const std::string& token() const { return token_; }

    /// Only the renderer may keep it open, so that guests are refused once the renderer has gone.
    Descriptor take_socket() { return std::move(listener_.socket); }

private:
    void listen_under(const std::filesystem::path& parent, Transport transport);

    std::optional<PrivateFolder> folder_;
    Listener listener_;
    std::string token_;
};

}  // namespace goldpipe::launcher
