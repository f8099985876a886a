// Answers GET /metrics, for Prometheus.
#pragma once

#include <memory>

#include "launcher/service/guests.h"

struct MHD_Daemon;

namespace goldpipe::launcher {

class MetricsServer {
public:
    MetricsServer(Guests& its_guests, const wire::Token& its_token);

    void adopt(Descriptor connection) const;

    Guests& guests;
    const wire::Token token;

private:
    std::shared_ptr<MHD_Daemon> daemon_;
};

}  // namespace goldpipe::launcher
