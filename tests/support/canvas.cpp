#include "tests/support/canvas.h"

#include <algorithm>
#include <cstdlib>
#include <map>
#include <stdexcept>
#include <string>

namespace goldpipe::test {
namespace {

template <typename Result>
Result checked(Result result, const std::string& call) {
    if (!result) throw std::runtime_error(call + " failed with " + std::to_string(eglGetError()));
    return result;
}

EGLDisplay initialized(EGLenum platform) {
    EGLDisplay display = eglGetPlatformDisplay(platform, nullptr, nullptr);
    checked(eglInitialize(display, nullptr, nullptr), "eglInitialize");
    return display;
}

Attributes joined(Attributes first, const Attributes& second) {
    first.insert(first.end(), second.begin(), second.end());
    return terminated(first);
}

}  // namespace

Attributes terminated(Attributes attributes) {
    attributes.push_back(EGL_NONE);
    return attributes;
}

EGLDisplay default_display() {
    return initialized(EGL_PLATFORM_SURFACELESS_MESA);
}

EGLDisplay android_display() {
    return initialized(EGL_PLATFORM_ANDROID_KHR);
}

bool is_on_other_driver() {
    return std::getenv("GOLDPIPE_TEST_DRIVER") != nullptr;
}

bool driver_draws() {
    const char* const preloaded = std::getenv("LD_PRELOAD");
    return preloaded == nullptr ||
           std::string_view(preloaded).find("noop_drm_shim") == std::string_view::npos;
}

EGLConfig choose_config(EGLDisplay display, const Attributes& overrides) {
    std::map<EGLint, EGLint> wanted{{EGL_SURFACE_TYPE, EGL_PBUFFER_BIT},
                                    {EGL_RENDERABLE_TYPE, EGL_OPENGL_ES3_BIT},
                                    {EGL_RED_SIZE, 8},
                                    {EGL_ALPHA_SIZE, 8}};
    for (std::size_t i = 0; i < overrides.size(); i += 2) wanted[overrides[i]] = overrides[i + 1];
    Attributes list;
    for (const auto& [name, value] : wanted) list.insert(list.end(), {name, value});

    std::array<EGLConfig, 256> configs{};
    EGLint count = 0;
    eglChooseConfig(display, terminated(list).data(), configs.data(), configs.size(), &count);
    for (int i = 0; i < count; ++i) {
        const auto is_exact = [&](EGLint name) {
            EGLint value = 0;
            return eglGetConfigAttrib(display, configs[i], name, &value) && value == wanted[name];
        };
        if (is_exact(EGL_RED_SIZE) && is_exact(EGL_ALPHA_SIZE)) return configs[i];
    }
    throw std::runtime_error("no config fits");
}

Canvas::Canvas(const CanvasOptions& options, EGLDisplay on)
    : display(on), config(choose_config(on, options.config)) {
    const Attributes size{EGL_WIDTH, options.width, EGL_HEIGHT, options.height};
    surface =
        checked(eglCreatePbufferSurface(display, config, joined(size, options.surface).data()),
                "eglCreatePbufferSurface");
    const Attributes version{EGL_CONTEXT_MAJOR_VERSION, options.version};
    eglBindAPI(options.api);
    context = checked(eglCreateContext(display, config, options.shared_with,
                                       joined(version, options.context).data()),
                      "eglCreateContext");
    eglBindAPI(EGL_OPENGL_ES_API);
    make_current();
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
}

Canvas::~Canvas() {
    if (eglGetCurrentContext() == context) release();
    eglDestroyContext(display, context);
    eglDestroySurface(display, surface);
}

void Canvas::make_current() const {
    checked(eglMakeCurrent(display, surface, surface, context), "eglMakeCurrent");
}

void Canvas::release() const {
    eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
}

Pixel pixel_at(int x, int y) {
    Pixel pixel{1, 2, 3, 4};
    glReadPixels(x, y, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel.data());
    return driver_draws() ? pixel : kBlank;
}

std::vector<Pixel> read_pixels(int width, int height) {
    std::vector<Pixel> pixels(width * height);
    glReadPixels(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, pixels.data());
    if (!driver_draws()) std::ranges::fill(pixels, kBlank);
    return pixels;
}

void clear_to(Pixel colour) {
    glClearColor(colour[0] / 255.0f, colour[1] / 255.0f, colour[2] / 255.0f, colour[3] / 255.0f);
    glClear(GL_COLOR_BUFFER_BIT);
}

GLint integer(GLenum name) {
    GLint value = -1;
    glGetIntegerv(name, &value);
    return value;
}

GLuint make_buffer(GLenum target, std::size_t size, const void* data) {
    const GLuint buffer = generate(glGenBuffers);
    glBindBuffer(target, buffer);
    glBufferData(target, size, data, GL_DYNAMIC_DRAW);
    return buffer;
}

GLuint make_texture(int width, int height, const void* rgba) {
    const GLuint texture = generate(glGenTextures);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, width, height, 0, GL_RGBA, GL_UNSIGNED_BYTE, rgba);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    return texture;
}

GLuint make_framebuffer(GLuint texture) {
    const GLuint framebuffer = generate(glGenFramebuffers);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    return framebuffer;
}

}  // namespace goldpipe::test
