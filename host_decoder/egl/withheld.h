// The extensions that the pipe carries, and yet cannot offer on this driver.
#pragma once

#include <mutex>

#include "host_decoder/egl/workbench.h"
#include "transport/api/context_kind.h"

namespace goldpipe::host {

/// Safe across threads. The first call tries the driver out in `bench`, and waits for the GPU.
class Withheld {
public:
    explicit Withheld(const Display& display) : display_(display) {}

    std::span<const std::string_view> extensions(Workbench& bench);
    /// Whether buffers can be stored in shared regions.
    bool allows_regions(Workbench& bench) {
        return !contains(extensions(bench), buffer_storage_extension({Profile::kCore}));
    }

private:
    const Display& display_;
    std::once_flag tried_;
    std::vector<std::string_view> extensions_;
};

}  // namespace goldpipe::host
