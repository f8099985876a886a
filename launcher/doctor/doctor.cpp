#include "launcher/doctor/doctor.h"

#include <linux/landlock.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <iostream>

#include "launcher/doctor/comparison.h"
#include "launcher/doctor/trial_run.h"
#include "launcher/files/layout.h"
#include "launcher/process/spawn.h"
#include "launcher/session/guest_properties.h"

namespace goldpipe::launcher {
namespace {

void print_lines(std::string_view text, std::string_view margin) {
    for (const Line& line : split_lines(text)) std::cout << margin << line.text << '\n';
}

void report_devices() {
    std::cout << "The host's EGL devices (--gpu-device chooses one)\n";
    const std::string devices =
        capture({libexec_program(host::kRendererProgram), host::kListDevicesArgument}).output;
    print_lines(devices.empty()
                    ? "none: Mesa's are in the packages libegl-mesa0 and libgl1-mesa-dri"
                    : devices,
                "  ");
}

void report_sandbox() {
    const bool has_landlock =
        ::syscall(SYS_landlock_create_ruleset, nullptr, 0, LANDLOCK_CREATE_RULESET_VERSION) > 0;
    std::cout
        << "\nThe renderer's sandbox\n"
        << (has_landlock
                ? "  This kernel has Landlock, so a renderer is kept from your files.\n"
                : "  This kernel lacks Landlock, so a renderer can open any file that you can.\n");
}

void report_choice(const Properties& properties) {
    std::cout << "\nThe guest's properties\n";
    for (const auto& [key, entry] : properties.all()) {
        std::cout << "  " << key << '=' << entry.value << "  (from " << entry.origin << ")\n";
    }
    const DriverChoice choice = choose_driver(properties);
    const std::vector<DriverFiles> drivers = find_drivers(choice, properties);
    std::cout << "\nThe driver\n  " << to_string(choice.mode) << " mode, because " << choice.reason
              << "\n  "
              << (drivers.empty() ? "the system's own EGL, since the vendor search found nothing"
                                  : drivers.front().front().string())
              << '\n';
}

bool test_mode(const SessionOptions& options, GpuMode mode) {
    const auto [status, output] =
        run_as_guest(options, mode, {libexec_program("goldpipe-triangle")});
    std::cout << "  " << to_string(mode) << (status.succeeded() ? ": drawn\n" : ": FAILED\n");
    print_lines(output, "    ");
    const auto names = [&text = output](const char* driver) {
        return text.find(driver) != std::string::npos;
    };
    if (mode == GpuMode::kHost &&
        (names("llvmpipe") || names("softpipe") || names("SwiftShader"))) {
        std::cout << "    The host's own driver draws on the CPU, so this is no faster than "
                     "software mode.\n";
    }
    return status.succeeded();
}

}  // namespace

ExitStatus run_doctor(const DoctorOptions& options) {
    const GuestProperties properties(options);
    report_devices();
    report_sandbox();
    report_choice(properties.all());
    std::cout << "\nA test triangle in each mode\n";
    bool is_well = false;
    for (const GpuMode mode : {GpuMode::kHost, GpuMode::kSoftware, GpuMode::kGuest}) {
        const bool draws = test_mode(options, mode);
        if (mode == properties.mode()) is_well = draws;
    }
    if (options.is_thorough && !compare_with_host(options)) is_well = false;
    return ExitStatus::from_code(is_well ? 0 : 1);
}

}  // namespace goldpipe::launcher
