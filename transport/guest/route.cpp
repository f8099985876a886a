#include "transport/guest/route.h"

#include "transport/properties/driver_choice.h"

namespace goldpipe::guest {
namespace {

/// For connecting, and as much again for the answer.
constexpr std::chrono::milliseconds kPatienceBeforeFallback{750};
constexpr int kUndecided = -1;

std::atomic<int> decided = kUndecided;

}  // namespace

void prefer_route(Route route) {
    int expected = kUndecided;
    decided.compare_exchange_strong(expected, static_cast<int>(route));
}

Route route() {
    if (decided == kUndecided) {
        const Properties properties = Properties::load();
        const bool is_software =
            choose_driver(properties).mode == GpuMode::kSoftware || reason_to_fall_back(properties);
        prefer_route(is_software ? Route::kSoftware : Route::kHost);
    }
    return static_cast<Route>(decided.load());
}

std::optional<std::string> reason_to_fall_back(const Properties& properties) {
    try {
        if (properties.is_on("goldpipe.fallback", true))
            Connection::current(Route::kHost, kPatienceBeforeFallback)->expect_no_use();
        return std::nullopt;
    } catch (const client::NoHost& failure) {
        return failure.what();
    }
}

}  // namespace goldpipe::guest
