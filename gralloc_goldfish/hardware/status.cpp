#include "gralloc_goldfish/hardware/status.h"

#include <system_error>

#include "transport/guest/stream_pool.h"
#include "transport/system/log.h"

namespace goldpipe::android {

int absorb(const std::exception& failure) noexcept {
    if (dynamic_cast<const PipeClosed*>(&failure) != nullptr) {
        guest::report_lost_host(failure);
        return -ENODEV;
    }
    log_line(failure.what());
    if (const auto* const system = dynamic_cast<const std::system_error*>(&failure)) {
        return -system->code().value();
    }
    return dynamic_cast<const std::bad_alloc*>(&failure) != nullptr ? -ENOMEM : -ENODEV;
}

}  // namespace goldpipe::android
