#include "launcher/session/guest_properties.h"

#include "launcher/process/exit_status.h"
#include "launcher/process/spawn.h"

namespace goldpipe::launcher {
namespace {

constexpr const char* kByLauncher = "goldpipe run";

bool is_passed_on(const Properties::Entry& entry) {
    return entry.origin.starts_with("--") || entry.origin == kByLauncher ||
           entry.origin == kPropertiesVariable;
}

std::string lines_of(const Properties& properties, const auto& is_wanted) {
    std::string text;
    for (const auto& [key, entry] : properties.all()) {
        if (is_wanted(key, entry)) text += key + "=\"" + entry.value + "\"\n";
    }
    return text;
}

}  // namespace

GuestProperties::GuestProperties(const SessionOptions& options) {
    try {
        if (options.property_file)
            set_variable(kPropertyFileVariable, std::filesystem::absolute(*options.property_file));
        all_ = Properties::load();
        all_.set("ro.kernel.qemu", "1", kByLauncher);
        for (const std::string& each : options.properties) all_.assign(each, "--prop");
        if (options.gpu) {
            all_.set("qemu.gles", std::to_string(static_cast<int>(*options.gpu)), "--gpu");
        } else if (!all_.get("qemu.gles") && !all_.get("ro.kernel.qemu.gles")) {
            all_.set("qemu.gles", "1", kByLauncher);
        }
        find_drivers(choose_driver(all_), all_);  // For a faulty egl.cfg.
    } catch (const BadSetting& mistake) {
        throw Failure(kUsageError, mistake.what());
    }
    // The launcher decides for the whole guest. If each process did, they could come to disagree.
    may_fall_back_ = options.gpu != GpuMode::kHost && all_.is_on("goldpipe.fallback", true);
    all_.set("goldpipe.fallback", "0", kByLauncher);
}

void GuestProperties::set(const std::string& key, const std::string& value) {
    all_.set(key, value, kByLauncher);
}

std::string GuestProperties::lines() const {
    return lines_of(all_,
                    [](auto&, const Properties::Entry& entry) { return is_passed_on(entry); });
}

std::string GuestProperties::lines_for_vm() const {
    return lines_of(all_, [](const std::string& key, auto&) {
        return key != "qemu.gles" && !key.starts_with("ro.kernel.qemu");
    });
}

}  // namespace goldpipe::launcher
