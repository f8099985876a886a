// Where a guest meets its renderer and its composer.
#pragma once

#include <filesystem>

#include "transport/pipe/socket.h"

namespace goldpipe::launcher {

/// A new folder for sockets, which only this user can enter. It is removed with all that it holds.
class PrivateFolder {
public:
    PrivateFolder();
    PrivateFolder(const PrivateFolder&) = delete;
    PrivateFolder& operator=(const PrivateFolder&) = delete;
    ~PrivateFolder();

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }

private:
    std::filesystem::path path_;
};

}  // namespace goldpipe::launcher
