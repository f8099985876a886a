// Where a user's processes find a server that the first of them starts.
#pragma once

#include <filesystem>

#include "transport/system/descriptor.h"

namespace goldpipe {

/// A private folder, locked while this lives: no other process starts the server or connects to
/// it, and the server does not leave. Throws std::runtime_error.
class MeetingPlace {
public:
    explicit MeetingPlace(const std::string& name);

    std::filesystem::path socket_path;

private:
    Descriptor folder_;
};

}  // namespace goldpipe
