// Records a display as it goes. A picture is taken only when the encoder has had the last, so a
// slow one misses frames, and the guest never waits for it.
#pragma once

#include <functional>

#include "launcher/sidecar/errands.h"
#include "launcher/video/video_file.h"

namespace goldpipe::launcher {

/// `is_over` waits until the time that it is given, at most. `take_new` may return null.
void record(VideoFile& video, Extent display, const std::function<bool(Clock::time_point)>& is_over,
            const std::function<const Picture*()>& take_new);

/// As a sidecar, until the run is over.
void record_run(const Supervisor& supervisor, RendererLink renderer, const std::string& path);

}  // namespace goldpipe::launcher
