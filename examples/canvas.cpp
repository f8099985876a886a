#include "examples/canvas.h"

#include <EGL/eglext.h>

#include <iostream>
#include <sstream>

namespace goldpipe::demo {
namespace {

/// The moment that a still picture shows.
constexpr float kStillSeconds = 4;

void require(bool succeeded, const char* call) {
    if (succeeded) return;
    std::ostringstream text;
    text << call << " failed with EGL error 0x" << std::hex << eglGetError();
    throw std::runtime_error(text.str());
}

}  // namespace

Canvas::Canvas(int version, std::vector<EGLint> wanted)
    : display_(eglGetPlatformDisplay(EGL_PLATFORM_ANDROID_KHR, EGL_DEFAULT_DISPLAY, nullptr)) {
    if (display_ == EGL_NO_DISPLAY) {
        throw std::runtime_error(
            "the demos need EGL's Android platform: use --gpu host or --gpu software");
    }
    require(eglInitialize(display_, nullptr, nullptr), "eglInitialize");
    wanted.insert(wanted.end(), {EGL_RENDERABLE_TYPE,
                                 version == 1 ? EGL_OPENGL_ES_BIT : EGL_OPENGL_ES3_BIT, EGL_NONE});
    std::vector<EGLConfig> configs(256);
    EGLint count = 0;
    eglChooseConfig(display_, wanted.data(), configs.data(), configs.size(), &count);
    for (int i = 0; i < count && config_ == nullptr; ++i) {
        EGLint red = 0;
        eglGetConfigAttrib(display_, configs[i], EGL_RED_SIZE, &red);
        if (red == 8) config_ = configs[i];
    }
    require(config_ != nullptr, "eglChooseConfig");
    const EGLint attributes[] = {EGL_CONTEXT_MAJOR_VERSION, version, EGL_NONE};
    context_ = eglCreateContext(display_, config_, EGL_NO_CONTEXT, attributes);
    require(context_ != EGL_NO_CONTEXT, "eglCreateContext");
}

Canvas::~Canvas() {
    eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglTerminate(display_);
}

EGLSurface Canvas::add(ANativeWindow* window) {
    EGLSurface surface = eglCreatePlatformWindowSurface(display_, config_, window, nullptr);
    require(surface != EGL_NO_SURFACE, "eglCreatePlatformWindowSurface");
    use(surface);
    return surface;
}

void Canvas::use(EGLSurface surface) const {
    require(eglMakeCurrent(display_, surface, surface, context_), "eglMakeCurrent");
}

bool Canvas::is_kept() const {
    EGLint age = 0;
    eglQuerySurface(display_, eglGetCurrentSurface(EGL_DRAW), EGL_BUFFER_AGE_EXT, &age);
    return age == 1;
}

void Canvas::present(std::vector<EGLint> damage) const {
    static const auto swap = reinterpret_cast<PFNEGLSWAPBUFFERSWITHDAMAGEKHRPROC>(
        eglGetProcAddress("eglSwapBuffersWithDamageKHR"));
    require(swap(display_, eglGetCurrentSurface(EGL_DRAW), damage.data(), damage.size() / 4),
            "eglSwapBuffers");
}

void animate(composer::Client& client, const std::function<void(float)>& draw) {
    const auto start = std::chrono::steady_clock::now();
    const auto elapsed = [start] {
        return std::chrono::duration<float>(std::chrono::steady_clock::now() - start).count();
    };
    const char* const wanted = std::getenv("GOLDPIPE_DEMO_SECONDS");
    const float seconds_unseen = wanted != nullptr ? std::strtof(wanted, nullptr) : 0;
    draw(kStillSeconds);
    client.applyAndWait();
    while (client.getDisplayInfo().has_window || elapsed() < seconds_unseen)
        draw(kStillSeconds + elapsed());
}

int run(const std::function<void()>& demo) {
    try {
        demo();
        return EXIT_SUCCESS;
    } catch (const std::exception& error) {
        std::cerr << "goldpipe: " << error.what() << '\n';
        return EXIT_FAILURE;
    }
}

}  // namespace goldpipe::demo
