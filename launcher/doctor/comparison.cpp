#include "launcher/doctor/comparison.h"

#include <sys/utsname.h>

#include <algorithm>
#include <iomanip>
#include <iostream>
#include <map>
#include <set>
#include <sstream>
#include <thread>

#include "launcher/doctor/trial_run.h"
#include "launcher/files/layout.h"

namespace goldpipe::launcher {
namespace {

constexpr int kRounds = 5;

/// One line of goldpipe-probe's.
struct Finding {
    std::string kind;
    std::string name;
    std::string value;
};
using Findings = std::vector<Finding>;

enum class Side { kHost, kPipe };

/// Whatever else the probe, its driver or its renderer says goes into the report. Throws
/// std::runtime_error if it fails.
Findings probe(const SessionOptions& options, Side side, const char* part) {
    const std::string program = libexec_program("goldpipe-probe");
    const auto [status, output] = side == Side::kHost
                                      ? capture({program, part, std::to_string(options.device)})
                                      : run_as_guest(options, GpuMode::kHost, {program, part});
    const std::string who = side == Side::kHost ? "on the host's driver" : "through the pipe";
    static std::set<std::string> said;
    Findings findings;
    std::istringstream lines(output);
    for (std::string line; std::getline(lines, line);) {
        std::istringstream fields(line);
        Finding found;
        if (std::getline(fields, found.kind, '\t') && std::getline(fields, found.name, '\t') &&
            std::getline(fields, found.value)) {
            findings.push_back(std::move(found));
        } else if (said.insert(who + line).second) {
            std::cout << "  Said " << who << ": " << line << '\n';
        }
    }
    if (!status.succeeded()) throw std::runtime_error("the tests " + who + ' ' + status.describe());
    return findings;
}

bool compare_checks(const SessionOptions& options) {
    const Findings hosts = probe(options, Side::kHost, "checks");
    const Findings pipes = probe(options, Side::kPipe, "checks");
    bool are_same = hosts.size() == pipes.size();
    for (std::size_t i = 0; i < std::min(hosts.size(), pipes.size()); ++i) {
        const auto& [kind, name, value] = hosts[i];
        std::cout << "  " << std::left << std::setw(9) << kind << std::setw(42) << name;
        if (kind == "driver") {
            std::cout << value << '\n' << std::setw(53) << "" << pipes[i].value << '\n';
        } else if (value == pipes[i].value) {
            std::cout << (value == "blank" ? "the same, but both are blank\n" : "the same\n");
        } else {
            std::cout << "DIFFERS: " << pipes[i].value << ", where the host has " << value << '\n';
            are_same = false;
        }
    }
    return are_same;
}

double median(std::vector<double> values) {
    std::ranges::sort(values);
    return values[values.size() / 2];
}

/// The sides take turns at going first, so that a busy machine slows both alike.
void compare_speeds(const SessionOptions& options) {
    std::map<std::string, std::vector<double>> host_times;
    std::map<std::string, std::vector<double>> ratios;
    for (int round = 0; round < kRounds; ++round) {
        std::map<Side, Findings> times;
        for (const Side side : round % 2 == 0 ? std::array{Side::kHost, Side::kPipe}
                                              : std::array{Side::kPipe, Side::kHost})
            times[side] = probe(options, side, "speeds");
        for (std::size_t i = 0; i < times[Side::kHost].size(); ++i) {
            const auto& [kind, name, value] = times[Side::kHost][i];
            host_times[name].push_back(std::stod(value));
            ratios[name].push_back(std::stod(times[Side::kPipe].at(i).value) / std::stod(value));
        }
    }
    for (const auto& [name, rounds] : ratios) {
        std::cout << "  speed    " << std::setw(42) << name << std::fixed << std::setprecision(2)
                  << median(rounds) << " (" << std::ranges::min(rounds) << " to "
                  << std::ranges::max(rounds) << ") times the host's " << median(host_times[name])
                  << " ms\n";
    }
}

}  // namespace

bool compare_with_host(const SessionOptions& options) {
    utsname system{};
    ::uname(&system);
    std::cout << "\nThe pipe against the host's driver\n  goldpipe " GOLDPIPE_VERSION ", Linux "
              << system.release << " on " << system.machine << ", "
              << std::thread::hardware_concurrency() << " CPUs" << std::endl;
    bool are_same = false;
    try {
        are_same = compare_checks(options);
        if (are_same) compare_speeds(options);
    } catch (const std::runtime_error& failure) {
        std::cout << "  FAILED: " << failure.what() << '\n';
        are_same = false;
    }
    std::cout << (are_same ? "\nThe pipe gives all of the host's results."
                           : "\nThe pipe does NOT give all of the host's results.")
              << " All of this report is of use to goldpipe's developers.\n";
    return are_same;
}

}  // namespace goldpipe::launcher
