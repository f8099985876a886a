#include "launcher/session/results.h"

#include <iostream>
#include <map>
#include <nlohmann/json.hpp>

#include "launcher/files/output_file.h"
#include "launcher/renderer/png.h"

namespace goldpipe::launcher {
namespace {

constexpr const char* kDemoPicture = "goldpipe-demo.png";

/// A process has a connection for each renderer that it has reached, and the composer's word on it.
std::vector<host::ProcessFigures> merged(const std::vector<host::ProcessFigures>& parts) {
    using host::Counters;
    std::map<std::uint64_t, host::ProcessFigures> by_id;
    for (const host::ProcessFigures& part : parts) {
        host::ProcessFigures& whole = by_id[part.id];
        whole.id = part.id;
        if (part.name.front() != '\0') whole.name = part.name;
        for (const auto field : {&Counters::calls, &Counters::round_trips, &Counters::bytes_to_host,
                                 &Counters::bytes_to_guest, &Counters::frames})
            whole.counters.*field += part.counters.*field;
        whole.gl_calls += part.gl_calls;
        whole.presented += part.presented;
    }
    std::vector<host::ProcessFigures> all;
    for (const auto& [id, whole] : by_id) {
        if (whole.counters.calls != 0 || whole.presented != 0) all.push_back(whole);
    }
    return all;
}

std::string format_stats(const Renderer::Results& results, const Arrangement& arrangement,
                         const CallCosts& costs) {
    const auto [mode, transport] = arrangement;
    const host::Counters& counters = results.counters;
    std::uint64_t frames = counters.frames;
    std::uint64_t gl_calls = 0;
    auto processes = nlohmann::ordered_json::array();
    for (const host::ProcessFigures& process :
         merged(results.processes.value_or(std::vector<host::ProcessFigures>()))) {
        const std::uint64_t swaps = process.counters.frames;
        const std::uint64_t others = swaps == 0 ? process.presented : 0;
        frames += others;
        gl_calls += process.gl_calls;
        processes.push_back({{"pid", process.id},
                             {"name", wire::text_of(process.name)},
                             {"calls", process.counters.calls},
                             {"gl_calls", process.gl_calls},
                             {"round_trips", process.counters.round_trips},
                             {"bytes_to_host", process.counters.bytes_to_host},
                             {"bytes_to_guest", process.counters.bytes_to_guest},
                             {"frames", swaps + others},
                             {"swaps", swaps}});
    }
    auto costliest = nlohmann::ordered_json::array();
    for (const auto& [call, cost] : costs.costliest()) {
        costliest.push_back({{"call", call},
                             {"round_trips", cost.round_trips},
                             {"waited_ms", cost.nanoseconds / 1e6}});
    }
    const nlohmann::ordered_json stats = {
        {"calls", counters.calls},
        {"gl_calls", results.processes ? nlohmann::ordered_json(gl_calls) : nullptr},
        {"round_trips", counters.round_trips},
        {"bytes_to_host", counters.bytes_to_host},
        {"bytes_to_guest", counters.bytes_to_guest},
        {"frames", frames},
        {"compositions", counters.compositions},
        {"programs_from_cache", counters.programs_from_cache},
        {"gpu_mode", to_string(mode)},
        {"transport", to_string(transport)},
        {"processes", processes},
        {"costliest_calls", costliest},
    };
    return stats.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
}

void save_picture(const SessionOptions& options, const std::optional<Picture>& picture) {
    const bool is_unseen_demo = options.is_demo && picture && picture->header.had_window == 0 &&
                                !options.video && !options.vnc && !options.control;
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
        if (options.stats) write_file(*options.stats, format_stats(*results, arrangement, costs));
        return ExitStatus::from_code(0);
    });
    const ExitStatus picture = report_failure_of([&] {
        save_picture(options, results ? results->picture : std::nullopt);
        return ExitStatus::from_code(0);
    });
    return stats.succeeded() ? picture : stats;
}

}  // namespace goldpipe::launcher
