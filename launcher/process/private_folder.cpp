#include "launcher/process/private_folder.h"

#include <cstdlib>

namespace goldpipe::launcher {
namespace {

/// A socket's whole path may have 107 bytes, and this leaves room for the folder and the name.
constexpr std::size_t kLongestParent = 80;

}  // namespace

PrivateFolder::PrivateFolder() {
    for (const char* const parent :
         {std::getenv("XDG_RUNTIME_DIR"), std::getenv("TMPDIR"), const_cast<char*>("/tmp")}) {
        // A relative path would stop working when the guest changes directory.
        if (parent == nullptr || parent[0] != '/' ||
            std::string_view(parent).size() > kLongestParent)
            continue;
        std::string name = std::filesystem::path(parent) / "goldpipe-XXXXXX";
        if (::mkdtemp(name.data()) == nullptr) continue;
        path_ = name;
        return;
    }
    throw_errno("cannot make a folder for the sockets in /tmp");
}

PrivateFolder::~PrivateFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

}  // namespace goldpipe::launcher
