// The gRPC server that control.proto describes.
#pragma once

#include "launcher/service/guests.h"

namespace goldpipe::launcher {

class ControlServer {
public:
    /// An empty `token` admits anybody.
    ControlServer(Guests& guests, const wire::Token& token);
    ControlServer(const ControlServer&) = delete;
    ControlServer& operator=(const ControlServer&) = delete;
    ~ControlServer();

    void adopt(Descriptor connection) const;

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace goldpipe::launcher
