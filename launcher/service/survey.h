// Every guest's counters, as the control service and the metrics give them.
#pragma once

#include "launcher/service/roster.h"

namespace goldpipe::launcher {

struct GuestReport {
    GuestFacts facts;
    std::optional<host::Status> status;  ///< Empty if its renderer did not answer.
};

/// It asks all of the renderers at once, and waits a second at most.
std::vector<GuestReport> survey(Roster& guests);

struct Measure {
    const char* name;
    const char* help;
    bool only_grows;
    std::uint64_t value;
};
std::vector<Measure> measures_of(const host::Status& status);

/// In Prometheus's text format.
std::string format_metrics(Roster& guests);

}  // namespace goldpipe::launcher
