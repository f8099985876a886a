#include "transport/properties/driver_choice.h"

#include <unistd.h>

#include <array>
#include <set>

#include "transport/api/word_list.h"
#include "transport/system/installation.h"

namespace goldpipe {
namespace {

namespace fs = std::filesystem;
using Folders = std::vector<fs::path>;

constexpr std::string_view kSoftwareSuffix = "_android";

/// The vendor's first.
Folders driver_folders(const Properties& properties) {
    const fs::path root = properties.get("goldpipe.root").value_or("/");
    const char* const library = sizeof(void*) == 8 ? "lib64/egl" : "lib/egl";
    return {root / "vendor" / library, root / "system" / library};
}

bool is_readable(const fs::path& path) {
    return ::access(path.c_str(), R_OK) == 0;
}

class Search {
public:
    explicit Search(Folders folders) : folders_(std::move(folders)) {}

    void add(std::string_view suffix) {
        add_whole({"libGLES"}, suffix);
        add_whole({"libEGL", "libGLESv1_CM", "libGLESv2"}, suffix);
    }

    void add_any() {
        for (const std::string& suffix : suffixes_of("libGLES")) add_whole({"libGLES"}, suffix);
        for (const std::string& suffix : suffixes_of("libEGL")) add(suffix);
    }

    /// A line of egl.cfg is "display implementation name", and implementation 0 is software.
    void add_configured() {
        for (const fs::path& folder : folders_) {
            const fs::path path = folder / "egl.cfg";
            for (Line& line : is_readable(path) ? read_lines(path) : std::vector<Line>()) {
                std::ranges::replace(line.text, '\t', ' ');
                const std::vector<std::string> words =
                    split_words(line.text.substr(0, line.text.find('#')));
                if (words.size() != 3 || contains(words[2], '/')) {
                    throw BadSetting("'" + line.text + "' (from " + path.string() + ':' +
                                     std::to_string(line.number) +
                                     ") is not of the form '0 1 NAME'");
                }
                if (words[1] != "0" && '_' + words[2] != kSoftwareSuffix) add('_' + words[2]);
            }
        }
    }

    std::vector<DriverFiles> found;

private:
    void add_whole(std::initializer_list<std::string> kinds, std::string_view suffix) {
        DriverFiles files;
        for (const std::string& kind : kinds) {
            const std::string name = kind + std::string(suffix) + ".so";
            const auto folder = std::ranges::find_if(
                folders_, [&](const fs::path& each) { return is_readable(each / name); });
            if (folder == folders_.end()) return;
            files.push_back(*folder / name);
        }
        if (!contains(found, files)) found.push_back(std::move(files));
    }

    /// Folder by folder, and by name within each.
    [[nodiscard]] std::vector<std::string> suffixes_of(const std::string& kind) const {
        std::vector<std::string> all;
        for (const fs::path& folder : folders_) {
            std::set<std::string> suffixes;
            std::error_code absent;
            for (const fs::directory_entry& entry : fs::directory_iterator(folder, absent)) {
                const std::string stem = entry.path().stem();
                if (entry.path().extension() == ".so" && stem.starts_with(kind + '_'))
                    suffixes.insert(stem.substr(kind.size()));
            }
            suffixes.erase(std::string(kSoftwareSuffix));
            all.insert(all.end(), suffixes.begin(), suffixes.end());
        }
        return all;
    }

    const Folders folders_;
};

}  // namespace

std::string_view to_string(GpuMode mode) {
    return std::array{"software", "host", "guest"}[static_cast<std::size_t>(mode)];
}

DriverChoice choose_driver(const Properties& properties) {
    if (!properties.is_on("debug.egl.hw", true)) return {GpuMode::kSoftware, "debug.egl.hw is 0"};
    if (properties.get("ro.kernel.qemu") != "1")
        return {GpuMode::kGuest, "ro.kernel.qemu is not 1"};
    if (const auto value = properties.get("qemu.gles")) {
        return {GpuMode{value->front() - '0'}, "qemu.gles is " + *value, true, true};
    }
    const std::optional<std::string> kernels = properties.get("ro.kernel.qemu.gles");
    if (kernels == "1") return {GpuMode::kHost, "ro.kernel.qemu.gles is 1"};
    const fs::path vendor = driver_folders(properties).front();
    const std::string reason = "qemu.gles is not set, and " + vendor.string();
    if (is_readable(vendor)) return {GpuMode::kGuest, reason + " can be read", false, true};
    return {GpuMode::kSoftware, reason + " cannot be read", kernels == "0"};
}

std::vector<DriverFiles> find_drivers(const DriverChoice& choice, const Properties& properties) {
    Folders folders = driver_folders(properties);
    if (choice.mode != GpuMode::kGuest) {
        const std::string_view suffix =
            choice.mode == GpuMode::kHost ? "_emulation" : kSoftwareSuffix;
        Search installed(folders);
        installed.add(suffix);
        installed.found.push_back({guest_folder() / ("libGLES" + std::string(suffix) + ".so")});
        return installed.found;
    }
    Search search(folders);
    if (choice.prefers_swiftshader) search.add("_swiftshader");
    if (const auto name = properties.get("ro.hardware.egl")) search.add('_' + *name);
    search.add_configured();
    search.add("");
    search.add_any();
    return search.found;
}

}  // namespace goldpipe
