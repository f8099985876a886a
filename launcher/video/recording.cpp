#include "launcher/video/recording.h"

namespace goldpipe::launcher {

void record(VideoFile& video, Extent display, const std::function<bool(Clock::time_point)>& is_over,
            const std::function<const Picture*()>& take_new) {
    using Ticks = VideoFile::Ticks;
    const Clock::time_point start = Clock::now();
    for (Ticks due{0};; due = std::chrono::round<Ticks>(Clock::now() - start) + Ticks(1)) {
        const bool is_last = is_over(start + std::chrono::ceil<Clock::duration>(due));
        const Clock::duration time = Clock::now() - start;
        const Picture* const picture = take_new();
        picture != nullptr ? video.show(*picture, time) : video.pass_time(time, display);
        if (is_last) return video.finish(time, display);
    }
}

void record_run(const Supervisor& supervisor, RendererLink renderer, const std::string& path) {
    const Extent display = picture_extent(renderer.status().display);
    VideoFile video(path);
    Camera camera(supervisor, std::move(renderer));
    supervisor.send({Errand::Kind::kReady});
    record(
        video, display, [&](Clock::time_point due) { return supervisor.has_left(due); },
        [&] { return camera.take_new(); });
}

}  // namespace goldpipe::launcher
