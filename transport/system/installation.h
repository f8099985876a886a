// Where goldpipe's files are, as cmake/Layout.cmake lays them out, from any one of them.
#pragma once

#include <filesystem>

namespace goldpipe {

/// The folder that holds bin/, lib/ and libexec/.
std::filesystem::path installation_root();

/// The guest's libraries.
inline std::filesystem::path guest_folder() {
    return installation_root() / "lib/goldpipe";
}

/// The user's folder for what goldpipe can make again. It may not exist yet. Empty if there is
/// none.
std::filesystem::path cache_folder();

}  // namespace goldpipe
