// Writes pictures into an MP4 or a WebM file, through FFmpeg's command. The file is written in
// pieces that each stand alone, so it plays however the recording ends.
#pragma once

#include <string>
#include <vector>

#include "launcher/process/signals.h"
#include "launcher/renderer/link.h"

namespace goldpipe::launcher {

/// Its calls wait for the encoder, and throw std::runtime_error with the cause if that has failed.
/// Times count from the start of the video.
class VideoFile {
public:
    static constexpr int kFramesASecond = 30;
    using Ticks = std::chrono::duration<std::int64_t, std::ratio<1, kFramesASecond>>;

    /// Throws Failure unless the name's ending is of a known format.
    static void check_name(const std::string& path);

    /// Only while the process has one thread. Throws if there is no encoder for the format.
    explicit VideoFile(std::string path);
    VideoFile(const VideoFile&) = delete;
    VideoFile& operator=(const VideoFile&) = delete;
    ~VideoFile();

    /// The first picture gives the video its size, and later ones are fitted into that. Before the
    /// first it is black.
    void show(const Picture& picture, Clock::duration time);
    /// There has been no new picture. If there has been none at all for long, the video takes the
    /// size of the `display`.
    void pass_time(Clock::duration time, Extent display);
    void finish(Clock::duration time, Extent display);

private:
    void begin(Extent size);
    void convert(const Picture& picture);
    void write_frame(Ticks tick);
    void write(std::span<const std::byte> bytes);
    /// Waits for it to end, and throws if it has failed or `was_early`.
    void close_encoder(bool was_early);

    const std::string path_;
    pid_t encoder_ = 0;
    Descriptor input_;
    Descriptor complaints_;

    Extent size_;                      ///< Both sides are even. Zero until it has begun.
    std::vector<std::uint8_t> frame_;  ///< I420.
    bool is_written_ = true;
    Ticks last_tick_{-1};
};

}  // namespace goldpipe::launcher
