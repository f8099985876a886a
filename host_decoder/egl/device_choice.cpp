#include "host_decoder/egl/device_choice.h"

#include <unistd.h>

#include <cstring>
#include <filesystem>

#include "host_decoder/egl/picture.h"
#include "transport/system/log.h"

namespace goldpipe::host {
namespace {

struct Candidate {
    std::string name;
    EGLDisplay display;
    bool is_gpu = false;
    std::string node;
};

bool client_has(std::string_view name) {
    const char* const all = eglQueryString(EGL_NO_DISPLAY, EGL_EXTENSIONS);
    return all != nullptr && contains(split_words(all), name);
}

std::vector<Candidate> all_devices() {
    if (!client_has("EGL_EXT_platform_device")) return {};
    std::array<EGLDeviceEXT, 64> devices{};
    EGLint count = 0;
    extension<PFNEGLQUERYDEVICESEXTPROC>("eglQueryDevicesEXT")(devices.size(), devices.data(),
                                                               &count);
    std::vector<Candidate> all;
    for (EGLDeviceEXT device : std::span(devices).first(count)) {
        const std::string node = device_string(device, EGL_DRM_RENDER_NODE_FILE_EXT);
        all.push_back(
            {"device " + std::to_string(all.size()) + (node.empty() ? "" : " (" + node + ')'),
             eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, device, nullptr), is_gpu(device),
             node});
    }
    return all;
}

/// Best first.
std::vector<Candidate> candidates(const DeviceWish& wish) {
    std::vector<Candidate> all = all_devices();
    if (wish.device >= std::ssize(all)) {
        throw std::runtime_error("there is no EGL device " + std::to_string(wish.device) +
                                 ": the host has " + std::to_string(all.size()) +
                                 ", counted from 0");
    }
    if (wish.device >= 0) return {all[wish.device]};

    if (wish.is_software) std::erase_if(all, [](const Candidate& each) { return each.is_gpu; });
    const auto others = std::stable_partition(all.begin(), all.end(),
                                              [](const Candidate& each) { return each.is_gpu; });
    // Mesa's llvmpipe has half-float configs only on this platform. But in versions as new as that
    // extension, its multisampled pbuffers can have no colours there.
    if (client_has("EGL_MESA_platform_surfaceless")) {
        all.insert(client_has("EGL_EXT_explicit_device") ? all.end() : others,
                   {"surfaceless platform",
                    eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr)});
    }
    return all;
}

/// Empty if there is nothing in the way.
std::string obstacle_at(const std::string& node) {
    if (node.empty() || ::access(node.c_str(), R_OK | W_OK) == 0) return {};
    return std::string("it cannot be opened (") + std::strerror(errno) + ')';
}

/// The picture is as large as a window's. radeonsi moves a small one out of a pool when it is
/// shared, and on a DRM shim that pool then never frees anything again.
void draw_something(const Display& display) {
    Workbench bench(display);
    const ThreadRelease release;
    std::optional<Picture> picture;
    Job job(bench.enter());
    picture.emplace(job, display.picture_format(), Extent{1024, 512});
}

std::unique_ptr<Display> start(const Candidate& candidate) {
    try {
        auto display = std::make_unique<Display>(candidate.display);
        if (candidate.is_gpu && display->is_on_cpu())
            throw std::runtime_error("its driver does not load");
        if (!display->is_on_cpu()) draw_something(*display);
        return display;
    } catch (const EglError& error) {
        throw std::runtime_error("it cannot draw with GL ES 3.0 (" + describe(error) + ')');
    } catch (const std::runtime_error&) {
        const std::string obstacle = obstacle_at(candidate.node);
        if (!obstacle.empty()) throw std::runtime_error(obstacle);
        throw;
    }
}

/// EGL does not even list a GPU that it has no driver for.
bool log_unlisted_gpus() {
    bool has_any = false;
    std::error_code then_there_are_none;
    for (const auto& entry : std::filesystem::directory_iterator("/dev/dri", then_there_are_none)) {
        if (!entry.path().filename().string().starts_with("renderD")) continue;
        const std::string obstacle = obstacle_at(entry.path());
        log_line("the host's GPU at " + entry.path().string() +
                 " is not used: " + (obstacle.empty() ? "EGL has no driver for it" : obstacle));
        has_any = true;
    }
    return has_any;
}

}  // namespace

int device_count() {
    return all_devices().size();
}

std::unique_ptr<Display> open_display(const DeviceWish& wish) {
    const std::vector<Candidate> all = candidates(wish);
    if (all.empty()) {
        throw std::runtime_error(
            "the host has no EGL driver that loads and runs without a window system (Mesa's is in "
            "the packages libegl-mesa0 and libgl1-mesa-dri)");
    }
    const bool wants_gpu =
        wish.device < 0 && !wish.is_software && std::getenv("LIBGL_ALWAYS_SOFTWARE") == nullptr;
    bool has_lost_gpu = false;
    for (std::size_t i = 0;; ++i) {
        try {
            std::unique_ptr<Display> display = start(all[i]);
            if (wants_gpu && display->is_on_cpu() && (has_lost_gpu || log_unlisted_gpus()))
                log_line("the host draws on its CPU instead, which is slow");
            return display;
        } catch (const std::runtime_error& error) {
            const std::string failure =
                "the host's EGL " + all[i].name + " is not used: " + error.what();
            if (i + 1 == all.size()) throw std::runtime_error(failure);
            if (all[i].is_gpu) log_line(failure);
            has_lost_gpu |= all[i].is_gpu;
        }
    }
}

std::string describe(const Display& display) {
    std::string text = std::string("EGL ") + eglQueryString(display.get(), EGL_VERSION) + " by " +
                       eglQueryString(display.get(), EGL_VENDOR);
    Workbench bench(display);
    const ThreadRelease release;
    const Driver& gl = bench.enter().gl();
    for (const GLenum name : {GL_RENDERER, GL_VERSION})
        text.append(", ") += reinterpret_cast<const char*>(gl.GetString(name));
    return text;
}

}  // namespace goldpipe::host
