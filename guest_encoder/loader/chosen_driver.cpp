#include "guest_encoder/loader/chosen_driver.h"

#include "guest_encoder/loader/call_notes.h"
#include "guest_encoder/loader/driver_library.h"
#include "transport/guest/route.h"
#include "transport/system/log.h"

namespace goldpipe::guest::loader {
namespace {

const DriverLibrary* driver = nullptr;

/// Returns its file, or nothing if none loads.
std::string load_driver(const DriverChoice& choice, const Properties& properties) {
    for (const DriverFiles& files : find_drivers(choice, properties)) {
        try {
            driver = new DriverLibrary(files);
            return files.front();
        } catch (const std::runtime_error& error) {
            log_line(error.what());
        }
    }
    return {};
}

DriverChoice choose(const Properties& properties) {
    DriverChoice choice = choose_driver(properties);
    const auto reason =
        choice.mode == GpuMode::kHost ? reason_to_fall_back(properties) : std::nullopt;
    if (reason) {
        log_line("drawing in software: " + *reason +
                 "; start that renderer, or set qemu.gles=0 to choose software");
        return {GpuMode::kSoftware, "the host cannot be used"};
    }
    if (choice.mode == GpuMode::kSoftware && !choice.was_asked_for) {
        log_line("drawing in software: " + choice.reason + "; set qemu.gles=1 for the host's GPU");
    }
    return choice;
}

ChosenDriver load() {
    ChosenDriver chosen{Properties::load()};
    chosen.choice = choose(chosen.properties);
    chosen.file = load_driver(chosen.choice, chosen.properties);
    if (driver != nullptr) {
        chosen.look_up = add_call_notes(
            add_layers([](const char* name) { return driver->find(name); },
                       std::filesystem::path(chosen.file).filename(), chosen.properties));
    }
    return chosen;
}

}  // namespace

const ChosenDriver& chosen_driver() {
    static const auto* const chosen = new ChosenDriver(load());
    return *chosen;
}

void log_driver(const std::string& file) {
    if (chosen_driver().properties.is_on("debug.egl.verbose"))
        log_line("the driver is " + file + ", because " + chosen_driver().choice.reason);
}

}  // namespace goldpipe::guest::loader
