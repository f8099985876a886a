#include "launcher/capture/replay.h"

#include <poll.h>

#include <iomanip>
#include <iostream>
#include <thread>

#include "launcher/capture/dump.h"
#include "launcher/capture/frame_times.h"
#include "launcher/files/output_file.h"
#include "launcher/files/progress.h"
#include "launcher/renderer/child.h"
#include "launcher/renderer/link.h"
#include "launcher/renderer/memory_watch.h"
#include "launcher/renderer/png.h"
#include "launcher/video/video_file.h"
#include "transport/pipe/errors.h"
#include "transport/pipe/socket.h"
#include "transport/system/log.h"
#include "transport/wire/capture_records.h"
#include "transport/wire/reader.h"
#include "transport/wire/writer.h"

namespace goldpipe::launcher {
namespace {

using wire::Record;

constexpr int kBadCapture = 1;
/// In a window, frames keep their recorded pace, but no pause is longer than this.
constexpr std::chrono::nanoseconds kLongestPause = std::chrono::seconds(2);

host::Settings settings_for(const ReplayOptions& options, const CaptureInfo& info) {
    // A stranger's file must not leave code in the cache that the user's own programs run from.
    host::Settings settings{.display = info.display,
                            .device = options.device,
                            .wants_window = !options.headless && !options.dumps && has_display(),
                            .shows_x11_frames = true,
                            .keeps_driver_cache = false};
    options.safeguards.apply_to(settings);
    return settings;
}

InheritedSignals signals_as_they_are() {
    const InheritedSignals signals = InheritedSignals::take_over();
    signals.restore();
    return signals;
}

class Replay {
public:
    Replay(const ReplayOptions& options, CaptureReader& reader)
        : options_(options), reader_(reader) {
        MemoryWatch(settings_.limits).admit(child_.pid);
        set_timeout(socket_, std::chrono::seconds(options.safeguards.watchdog_seconds));
    }

    [[nodiscard]] Pipe& pipe() const { return *pipe_; }

    ExitStatus run() {
        if (options_.video) video_.emplace(*options_.video);
        std::string fault;
        try {
            play();
        } catch (const BadCapture& error) {
            fault = error.what();
        } catch (const PipeClosed& error) {
            const std::string cause = has_hung_up(socket_) ? "stopped" : "hung (--watchdog)";
            throw Failure(kBadCapture, "the renderer " + cause + " after frame " +
                                           std::to_string(times_.count()) + " of '" +
                                           options_.file + "'");
        }
        std::cout << times_.summary() << std::endl;
        if (!fault.empty()) log_line(fault);

        const ExitStatus saved = report_failure_of([this] { return finish(); });
        return fault.empty() ? saved : ExitStatus::from_code(kBadCapture);
    }

private:
    void play() {
        Progress progress("Replaying");
        while (reader_.frames() != options_.last_frame && !link_.is_window_closed()) {
            const std::optional<wire::Header> header = reader_.next();
            if (!header) return play_to_the_end();
            if (Record{header->tag} != Record::kFrame) {
                pass_on(*header);
                continue;
            }
            std::int64_t recorded = 0;
            reader_.take_start(sizeof(recorded))
                .copy(reinterpret_cast<char*>(&recorded), sizeof(recorded));
            await_renderer();
            times_.add(Clock::now() - frame_start_);
            if (video_) film(recorded);
            progress.show(reader_.part_read());
            if (settings_.wants_window) keep_pace(recorded);
            frame_start_ = Clock::now();
        }
    }

    void play_to_the_end() {
        await_renderer();
        if (!options_.last_frame) return;
        throw BadCapture("'" + options_.file + "' ends before frame " +
                         std::to_string(*options_.last_frame));
    }

    void pass_on(const wire::Header& header) {
        writer_.write(&header, sizeof(header));
        for (std::string_view part; !(part = reader_.take_some()).empty();)
            writer_.write(part.data(), part.size());
    }

    void await_renderer() {
        writer_.message(static_cast<std::uint32_t>(Record::kFrame), std::int64_t{0});
        writer_.flush();
        answers_.skip(answers_.header().size);
    }

    void keep_pace(std::uint64_t recorded) {
        const std::uint64_t gap = recorded - std::exchange(last_recorded_, recorded);
        std::this_thread::sleep_until(
            frame_start_ +
            std::chrono::nanoseconds(std::min<std::uint64_t>(gap, kLongestPause.count())));
        link_.catch_up();
    }

    /// The video has the recorded pace, however fast the replay is.
    void film(std::int64_t recorded) {
        constexpr std::chrono::nanoseconds kLongestVideo = std::chrono::days(30);
        filmed_ = std::clamp(std::chrono::nanoseconds(recorded), filmed_, kLongestVideo);
        link_.screenshot(picture_);
        if (!picture_.pixels.empty()) video_->show(picture_, filmed_);
    }

    ExitStatus finish() {
        times_.finish();
        if (video_) video_->finish(filmed_, picture_extent(settings_.display));
        if (options_.screenshot) {
            save_screenshot(*options_.screenshot, link_.screenshot());
        } else if (reader_.frames() == options_.last_frame &&
                   link_.screenshot().header.had_window) {
            // The frame stays on show.
            for (pollfd news{link_.socket().get(), POLLIN}; !link_.is_window_closed();
                 link_.catch_up())
                ::poll(&news, 1, -1);
        }
        return ExitStatus::from_code(0);
    }

    const ReplayOptions& options_;
    CaptureReader& reader_;
    const host::Settings settings_ = settings_for(options_, reader_.info());
    RendererChild child_{signals_as_they_are()};
    RendererLink link_{std::move(child_.control), settings_, kTimeToStart};
    const Descriptor socket_ =
        link_.attach(options_.dumps ? host::Request::Kind::kExplain : host::Request::Kind::kReplay);
    const std::unique_ptr<Pipe> pipe_ = wire::greet_host(socket_, {.features = wire::kRingFeature});
    wire::Writer writer_{*pipe_};
    wire::Reader answers_{*pipe_};

    FrameTimes times_{options_.frame_times};
    Clock::time_point frame_start_ = Clock::now();
    std::uint64_t last_recorded_ = 0;

    std::optional<VideoFile> video_;
    Picture picture_;
    std::chrono::nanoseconds filmed_{};
};

void dump(const ReplayOptions& options, CaptureReader& reader) {
    std::optional<Replay> replay;
    try {
        replay.emplace(options, reader);
    } catch (const RendererUnavailable& failure) {
        if (options.dumps_only_errors) throw;
        log_line(std::string("the calls are shown without results: ") + failure.what());
    }
    const bool has_all_results = dump_capture(
        reader, std::cout,
        {options.last_frame, options.dumps_only_errors, replay ? &replay->pipe() : nullptr});
    if (!std::cout.flush()) throw std::runtime_error("cannot write the dump");
    if (!has_all_results) log_line("the renderer stopped or hung, so later calls have no results");
}

}  // namespace

ExitStatus run_replay(const ReplayOptions& options) {
    try {
        CaptureReader reader(options.file);
        if (!options.dumps) return Replay(options, reader).run();
        dump(options, reader);
        return ExitStatus::from_code(0);
    } catch (const BadCapture& fault) {
        std::cout.flush();
        throw Failure(kBadCapture, fault.what());
    }
}

}  // namespace goldpipe::launcher
