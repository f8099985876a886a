#include "launcher/video/video_file.h"

#include <libyuv/convert.h>
#include <libyuv/scale_argb.h>
#include <strings.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <cmath>
#include <filesystem>

#include "launcher/options/values.h"
#include "launcher/process/spawn.h"
#include "transport/api/word_list.h"
#include "transport/pipe/errors.h"
#include "transport/pipe/socket.h"

namespace goldpipe::launcher {
namespace {

using Ticks = VideoFile::Ticks;

/// A still picture is written again this often, which is what ends the file's current piece.
constexpr Ticks kLongestFrame{6};
constexpr std::chrono::seconds kPatienceForFirstPicture{2};
/// On a busy machine the guest goes first, and the video has fewer frames.
constexpr int kNiceness = 10;

struct Format {
    const char* ending;
    const char* encoder;
    const char* options;
};

// Neither encoder holds frames back, and both files get a new piece every quarter of a second.
constexpr std::array<Format, 2> kFormats{{
    {".mp4", "libx264",
     "-preset ultrafast -tune zerolatency -crf 20 -g 150 -f mp4 -frag_duration 250000 "
     "-movflags +empty_moov+default_base_moof"},
    {".webm", "libvpx",
     "-deadline realtime -cpu-used -16 -static-thresh 100 -lag-in-frames 0 -qmax 20 -crf 10 -b:v "
     "20M -g 150 -f webm "
     "-cluster_time_limit 250"},
}};

/// IVF is the simplest container that gives each frame a time.
struct IvfHeader {
    std::array<char, 4> magic{'D', 'K', 'I', 'F'};
    std::uint16_t version = 0;
    std::uint16_t size = 32;
    std::array<char, 4> codec{'I', '4', '2', '0'};
    std::uint16_t width = 0;
    std::uint16_t height = 0;
    std::uint32_t ticks_a_second = VideoFile::kFramesASecond;
    std::uint32_t tick = 1;
    std::array<std::uint32_t, 2> unknown_length{};
};
static_assert(sizeof(IvfHeader) == 32);

struct [[gnu::packed]] IvfFrame {
    std::uint32_t size;
    std::int64_t tick;
};

const Format& format_of(const std::string& path) {
    const std::string ending = std::filesystem::path(path).extension();
    for (const Format& format : kFormats) {
        if (::strcasecmp(ending.c_str(), format.ending) == 0) return format;
    }
    throw_usage("a video's name ends in .mp4 or .webm, and '" + path + "' does not");
}

void require_encoder(const Format& format) {
    if (!find_program("ffmpeg"))
        throw std::runtime_error("a video needs the command ffmpeg: install the package ffmpeg");
    const Captured list = capture({"ffmpeg", "-nostdin", "-hide_banner", "-encoders"});
    if (list.output.find(std::string(" ") + format.encoder + ' ') == std::string::npos) {
        throw std::runtime_error(std::string("a video in ") + format.ending +
                                 " needs the encoder " + format.encoder +
                                 ", which `ffmpeg -encoders` does not list");
    }
}

Ticks tick_at(Clock::duration time) {
    return std::chrono::round<Ticks>(time);
}

}  // namespace

void VideoFile::check_name(const std::string& path) {
    format_of(path);
}

VideoFile::VideoFile(std::string path)
    : path_(std::move(path)), complaints_(::memfd_create("goldpipe-ffmpeg", MFD_CLOEXEC)) {
    const Format& format = format_of(path_);
    require_encoder(format);
    // libyuv's colours are BT.601's, which a player would not assume of a large picture.
    std::vector<std::string> command = split_words(
        std::string("ffmpeg -nostdin -loglevel error -xerror -y -probesize 32 -threads 1 -f ivf "
                    "-i pipe:0 -vsync passthrough -threads 1 -colorspace smpte170m "
                    "-color_range tv -flush_packets 1 -c:v ") +
        format.encoder + ' ' + format.options);
    command.push_back("file:" + path_);

    auto ends = make_socket_pair();
    encoder_ = spawn(command, [&] {
        // It is to finish the file when its input ends, whatever has ended that.
        sigset_t all;
        ::sigfillset(&all);
        ::sigprocmask(SIG_SETMASK, &all, nullptr);
        ::setpriority(PRIO_PROCESS, 0, std::max(::getpriority(PRIO_PROCESS, 0), kNiceness));
        pass_only_descriptors({ends[1].get(), complaints_.get(), complaints_.get()});
    });
    input_ = std::move(ends[0]);
}

VideoFile::~VideoFile() {
    input_ = {};
    if (encoder_ != 0) ::waitpid(encoder_, nullptr, 0);
}

void VideoFile::begin(Extent size) {
    size_ = {size.width + size.width % 2, size.height + size.height % 2};
    write(bytes_of(IvfHeader{.width = static_cast<std::uint16_t>(size_.width),
                             .height = static_cast<std::uint16_t>(size_.height)}));
    convert({});
}

void VideoFile::convert(const Picture& picture) {
    const auto [width, height] = size_;
    const std::size_t area = std::size_t{1} * width * height;
    const auto* pixels = reinterpret_cast<const std::uint8_t*>(picture.pixels.data());
    Extent shown = picture.header.extent;
    if (shown != size_) {
        constexpr std::uint8_t kBlack = 16;
        constexpr std::uint8_t kColourless = 128;
        frame_.assign(area, kBlack);
        frame_.resize(area * 3 / 2, kColourless);
    }
    is_written_ = false;
    if (picture.pixels.empty()) return;

    std::vector<std::uint8_t> scaled;
    if (shown.width + shown.width % 2 != width || shown.height + shown.height % 2 != height) {
        const double scale = std::min(1.0 * width / shown.width, 1.0 * height / shown.height);
        const Extent fitted{std::clamp<int>(std::lround(shown.width * scale), 1, width),
                            std::clamp<int>(std::lround(shown.height * scale), 1, height)};
        scaled.resize(std::size_t{4} * fitted.width * fitted.height);
        libyuv::ARGBScale(pixels, 4 * shown.width, shown.width, shown.height, scaled.data(),
                          4 * fitted.width, fitted.width, fitted.height, libyuv::kFilterBilinear);
        pixels = scaled.data();
        shown = fitted;
    }
    // In the chroma's samples, which are half as many each way.
    const std::size_t left = (width - shown.width) / 4;
    const std::size_t top = (height - shown.height) / 4;
    std::uint8_t* const blue = frame_.data() + area + top * (width / 2) + left;
    libyuv::ABGRToI420(pixels, 4 * shown.width, frame_.data() + 2 * (top * width + left), width,
                       blue, width / 2, blue + area / 4, width / 2, shown.width, shown.height);
}

void VideoFile::show(const Picture& picture, Clock::duration time) {
    if (size_ == Extent()) begin(picture.header.extent);
    const Ticks tick = tick_at(time);
    // The one before came too soon after its own forerunner, and has been on show since.
    if (!is_written_ && tick > last_tick_ + Ticks(1)) write_frame(last_tick_ + Ticks(1));
    convert(picture);
    if (tick > last_tick_) write_frame(tick);
}

void VideoFile::pass_time(Clock::duration time, Extent display) {
    if (size_ == Extent() && time < kPatienceForFirstPicture) return;
    if (size_ == Extent()) begin(display);
    const Ticks tick = tick_at(time);
    if (!is_written_ && tick > last_tick_) write_frame(last_tick_ + Ticks(1));
    if (tick >= last_tick_ + kLongestFrame) write_frame(tick);
}

void VideoFile::finish(Clock::duration time, Extent display) {
    if (size_ == Extent()) begin(display);
    if (!is_written_) write_frame(last_tick_ + Ticks(1));
    write_frame(std::max(tick_at(time), last_tick_ + Ticks(1)));
    close_encoder(false);
}

void VideoFile::write_frame(Ticks tick) {
    write(bytes_of(IvfFrame{static_cast<std::uint32_t>(frame_.size()), tick.count()}));
    write(std::as_bytes(std::span(frame_)));
    last_tick_ = tick;
    is_written_ = true;
}

void VideoFile::write(std::span<const std::byte> bytes) {
    try {
        send_all(input_, bytes);
    } catch (const PipeClosed&) {
        close_encoder(true);
    }
}

void VideoFile::close_encoder(bool was_early) {
    input_ = {};
    int status = 0;
    if (encoder_ != 0) ::waitpid(std::exchange(encoder_, 0), &status, 0);
    // It exits with 0 if only its last writes have failed.
    std::array<char, 400> text{};
    const bool has_complained = ::pread(complaints_.get(), text.data(), text.size() - 1, 0) > 0;
    if (status == 0 && !was_early && !has_complained) return;
    const std::string words = text.data();
    throw std::runtime_error("the video stops here: cannot write '" + path_ + "': " +
                             (has_complained ? words.substr(0, words.find('\n'))
                                             : "ffmpeg " + ExitStatus(status).describe()));
}

}  // namespace goldpipe::launcher
