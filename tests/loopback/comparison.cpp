#include "tests/loopback/comparison.h"

#include <algorithm>

#include "tests/support/process.h"

namespace goldpipe::test {
namespace {

struct Result {
    Notes notes;
    std::vector<Pixel> picture;
};

Result run(const std::function<void(Notes&)>& script, const CanvasOptions& options,
           EGLDisplay display) {
    SCOPED_TRACE(eglQueryString(display, EGL_VENDOR));
    const Canvas canvas(options, display);
    Result result;
    script(result.notes);
    EXPECT_EQ(glGetError(), GL_NO_ERROR);

    // Another context reads the picture, whatever state the script has left in its own.
    glFinish();
    const Canvas reader({.config = options.config}, display);
    eglMakeCurrent(display, canvas.surface, canvas.surface, reader.context);
    result.picture = read_pixels(options.width, options.height);
    return result;
}

}  // namespace

bool is_in_vm() {
    return read_file("/proc/cmdline").find("qemu.gles=") != std::string::npos;
}

bool has_regions() {
    const char* const address = std::getenv("GOLDPIPE_ADDRESS");
    const std::string_view pipe = address != nullptr ? address : "virtio-gpu:";
    return driver_draws() && (pipe.starts_with("shm:") || pipe.starts_with("virtio-gpu:"));
}

EGLDisplay host_display() {
    std::array<EGLDeviceEXT, 8> devices{};
    EGLint count = 0;
    extension<PFNEGLQUERYDEVICESEXTPROC>("eglQueryDevicesEXT")(devices.size(), devices.data(),
                                                               &count);
    // The first is goldpipe's. A VM's next is virgl, which translates, and its last is llvmpipe.
    const bool has_pipe = eglQueryString(default_display(), EGL_VENDOR) == std::string("goldpipe");
    for (int i = is_in_vm() ? count - 1 : has_pipe ? 1 : 0; i < count; ++i) {
        EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, devices[i], nullptr);
        if (eglInitialize(display, nullptr, nullptr)) return display;
    }
    throw std::runtime_error("the host has no EGL device to compare with");
}

bool host_lacks(const CanvasOptions& options) {
    try {
        if (is_on_other_driver()) const Canvas trial(options, host_display());
        return false;
    } catch (const std::runtime_error&) {
        return true;
    }
}

void expect_same_as_host(const std::function<void(Notes&)>& script, const CanvasOptions& options) {
    // Then the script's own expectations are all that there is to go by.
    if (host_lacks(options)) return static_cast<void>(run(script, options, default_display()));
    const Result expected = run(script, options, host_display());
    const Result actual = run(script, options, default_display());

    const auto& [hosts, pipes] = std::tie(expected.notes.lines, actual.notes.lines);
    const auto [host_line, pipe_line] = std::ranges::mismatch(hosts, pipes);
    if (host_line != hosts.end() && pipe_line != pipes.end()) {
        FAIL() << "note " << host_line - hosts.begin() << "\n  host: " << *host_line
               << "\n  pipe: " << *pipe_line;
    }
    EXPECT_EQ(pipes.size(), hosts.size());
    EXPECT_TRUE(actual.picture == expected.picture) << "the pictures differ";
}

void expect_same_as_host(const std::function<void()>& script, const CanvasOptions& options) {
    expect_same_as_host([&](Notes&) { script(); }, options);
}

}  // namespace goldpipe::test
