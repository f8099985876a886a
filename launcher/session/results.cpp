#include "launcher/session/results.h"

#include <iostream>
#include <nlohmann/json.hpp>

#include "launcher/output_file.h"
#include "launcher/renderer/png.h"

namespace goldpipe::launcher {
namespace {

constexpr const char* kDemoPicture = "goldpipe-demo.png";

std::string format_stats(const host::Counters& counters, GpuMode mode, Transport transport) {
    const nlohmann::ordered_json stats = {
        {"calls", counters.calls},
        {"round_trips", counters.round_trips},
        {"bytes_to_host", counters.bytes_to_host},
        {"bytes_to_guest", counters.bytes_to_guest},
        {"frames", counters.frames},
        {"compositions", counters.compositions},
        {"programs_from_cache", counters.programs_from_cache},
        {"gpu_mode", to_string(mode)},
        {"transport", to_string(transport)},
    };
    return stats.dump(2) + '\n';
}

void save_picture(const SessionOptions& options, const std::optional<Picture>& picture) {
    const bool is_unseen_demo = options.is_demo && picture && picture->header.had_window == 0;
    if (!options.screenshot && !is_unseen_demo) return;
    const std::string path = options.screenshot.value_or(kDemoPicture);
    if (!picture || picture->pixels.empty()) {
        throw std::runtime_error("no screenshot to write to '" + path +
                                 "': no frame showed a surface");
    }
    write_file(path, encode_png(*picture));
    if (is_unseen_demo) std::cout << "Saved " << std::filesystem::absolute(path).string() << '\n';
}

}  // namespace

ExitStatus save_results(const SessionOptions& options,
                        const std::optional<Renderer::Results>& results, GpuMode mode,
                        Transport transport) {
    const ExitStatus stats = report_failure_of([&] {
        if (options.stats && !results)
            throw std::runtime_error("no counters to write to '" + *options.stats + "'");
        if (options.stats)
            write_file(*options.stats, format_stats(results->counters, mode, transport));
        return ExitStatus::from_code(0);
    });
    const ExitStatus picture = report_failure_of([&] {
        save_picture(options, results ? results->picture : std::nullopt);
        return ExitStatus::from_code(0);
    });
    return stats.succeeded() ? picture : stats;
}

}  // namespace goldpipe::launcher
