// goldpipe-probe checks|speeds [DEVICE]

#include <EGL/egl.h>
#include <EGL/eglext.h>

#include <array>
#include <string>
#include <vector>

#include "examples/canvas.h"
#include "examples/probe/probe.h"

namespace goldpipe::probe {
namespace {

/// With no `device`, the first that starts. GPUs are listed before a CPU rasteriser.
EGLDisplay open_display(int device) {
    std::array<EGLDeviceEXT, 64> devices{};
    EGLint count = 0;
    reinterpret_cast<PFNEGLQUERYDEVICESEXTPROC>(eglGetProcAddress("eglQueryDevicesEXT"))(
        devices.size(), devices.data(), &count);
    for (int i = 0; i < count; ++i) {
        EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, devices[i], nullptr);
        if ((device < 0 || device == i) && eglInitialize(display, nullptr, nullptr)) return display;
    }
    throw std::runtime_error("no EGL device starts");
}

void run(const std::vector<std::string>& arguments) {
    if (arguments.empty()) throw std::runtime_error("it is run by `goldpipe doctor --thorough`");
    EGLDisplay display = open_display(arguments.size() > 1 ? std::stoi(arguments[1]) : -1);
    if (arguments[0] == "speeds") return report_speeds(display);
    {
        const Stage stage(display);
        report("driver", "renderer", glGetString(GL_RENDERER));
        report("driver", "version", glGetString(GL_VERSION));
    }
    report_pictures(display);
    report_errors(display);
    report_fences(display);
}

}  // namespace
}  // namespace goldpipe::probe

int main(int argc, char** argv) {
    return goldpipe::demo::run([&] { goldpipe::probe::run({argv + 1, argv + argc}); });
}
