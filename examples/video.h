// Stands in for a video decoder: a process that fills YUV buffers on the CPU, for a layer that
// another process places.
#pragma once

#include <sys/types.h>

#include <string>

namespace goldpipe::demo {

/// The other process lives as long as this does.
class VideoProcess {
public:
    /// Returns once the first frame has been queued.
    explicit VideoProcess(const std::string& layer_token);
    VideoProcess(const VideoProcess&) = delete;
    VideoProcess& operator=(const VideoProcess&) = delete;
    ~VideoProcess();

private:
    pid_t pid_ = 0;
};

/// That process's work. It is this same program, with the token as its argument.
void play_video(const std::string& layer_token);

}  // namespace goldpipe::demo
