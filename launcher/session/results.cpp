#include "launcher/session/results.h"

#include <iostream>
#include <nlohmann/json.hpp>

#include "launcher/files/output_file.h"
#include "launcher/renderer/png.h"

namespace goldpipe::launcher {
namespace {

constexpr const char* kDemoPicture = "goldpipe-demo.png";

std::string format_stats(const host::Counters& counters, const Arrangement& arrangement,
                         const CallCosts& costs) {
    const auto [mode, transport] = arrangement;
    auto costliest = nlohmann::ordered_json::array();
    for (const auto& [call, cost] : costs.costliest()) {
        costliest.push_back({{"call", call},
                             {"round_trips", cost.round_trips},
                             {"waited_ms", cost.nanoseconds / 1e6}});
    }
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
        {"costliest_calls", costliest},
    };
    return stats.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
}

void save_picture(const SessionOptions& options, const std::optional<Picture>& picture) {
    const bool is_unseen_demo = options.is_demo && picture && picture->header.had_window == 0;
    if (!options.screenshot && !is_unseen_demo) return;
    const std::string path = options.screenshot.value_or(kDemoPicture);
    save_screenshot(path, picture.value_or(Picture()));
    if (is_unseen_demo) std::cout << "Saved " << std::filesystem::absolute(path).string() << '\n';
}

}  // namespace

ExitStatus save_results(const SessionOptions& options,
                        const std::optional<Renderer::Results>& results,
                        const Arrangement& arrangement, const CallCosts& costs) {
    const ExitStatus stats = report_failure_of([&] {
        if (options.stats && !results)
            throw std::runtime_error("no counters to write to '" + *options.stats + "'");
        if (options.stats)
            write_file(*options.stats, format_stats(results->counters, arrangement, costs));
        return ExitStatus::from_code(0);
    });
    const ExitStatus picture = report_failure_of([&] {
        save_picture(options, results ? results->picture : std::nullopt);
        return ExitStatus::from_code(0);
    });
    return stats.succeeded() ? picture : stats;
}

}  // namespace goldpipe::launcher
