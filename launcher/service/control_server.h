// The gRPC server that control.proto describes.
#pragma once

#include <memory>

#include "launcher/service/roster.h"

namespace goldpipe::launcher {

class ControlServer {
public:
    /// An empty `token` admits anybody. At its end, calls get the `grace` to finish.
    ControlServer(Roster& guests, const wire::Token& token,
                  std::chrono::milliseconds grace = std::chrono::milliseconds(100));
    ControlServer(const ControlServer&) = delete;
    ControlServer& operator=(const ControlServer&) = delete;
    ~ControlServer();

    void adopt(Descriptor connection) const;

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace goldpipe::launcher
