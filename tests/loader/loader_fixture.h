// A guest's root, in the test's folder, and a program that says which driver it got.
#pragma once

#include <fstream>
#include <nlohmann/json.hpp>

#include "tests/launcher/launcher_fixture.h"

namespace goldpipe::test {

inline constexpr const char* kPipe = "goldpipe (";
inline constexpr const char* kSoftware = "goldpipe software (llvmpipe";

class LoaderTest : public LauncherTest {
protected:
    LoaderTest() {
        environment["XDG_CACHE_HOME"] = folder / "cache";
        environment["GOLDPIPE_PROPERTIES"] = "goldpipe.root=" + folder.string();
    }

    std::string write(const std::filesystem::path& name, const std::string& text) const {
        create_directories((folder / name).parent_path());
        std::ofstream(folder / name) << text;
        return folder / name;
    }

    Outcome probe(Words options, const std::string& task = "") const {
        options.insert(options.begin(), {"run", "--stats", "stats.json"});
        options.insert(options.end(), {"--", PROBE, task});
        return run(options);
    }

    /// With no launcher, as in a container of somebody's own.
    Outcome probe_alone(const std::string& properties) {
        environment["__EGL_VENDOR_LIBRARY_FILENAMES"] =
            goldpipe.parent_path() / "../lib/goldpipe/goldpipe_egl.json";
        environment["GOLDPIPE_PROPERTIES"] = "goldpipe.root=" + folder.string() + '\n' + properties;
        environment["XDG_RUNTIME_DIR"] = folder;
        return Process({PROBE}, [this] { enter_environment(); }).finish();
    }

    [[nodiscard]] nlohmann::json stats() const {
        return nlohmann::json::parse(read_file(folder / "stats.json"));
    }
};

}  // namespace goldpipe::test
