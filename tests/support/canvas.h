// A context with a pbuffer, current for as long as it lives.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "transport/api/gl.h"

namespace goldpipe::test {

using Pixel = std::array<std::uint8_t, 4>;

inline constexpr Pixel kBlank{0, 0, 0, 0};
inline constexpr Pixel kRed{255, 0, 0, 255};
inline constexpr Pixel kGreen{0, 255, 0, 255};
inline constexpr Pixel kBlue{0, 0, 255, 255};
inline constexpr Pixel kWhite{255, 255, 255, 255};

/// Attribute lists have no EGL_NONE at their end.
using Attributes = std::vector<EGLint>;
Attributes terminated(Attributes attributes);

struct CanvasOptions {
    int version = 3;
    int width = 16;
    int height = 16;
    Attributes config;  ///< These override a plain RGBA8 pbuffer.
    Attributes context;
    Attributes surface;
    EGLContext shared_with = EGL_NO_CONTEXT;
    EGLenum api = EGL_OPENGL_ES_API;
};

inline const CanvasOptions kCompatibility{.version = 1, .api = EGL_OPENGL_API};
inline const CanvasOptions kCore{.context = {EGL_CONTEXT_MINOR_VERSION, 2}, .api = EGL_OPENGL_API};

/// The first of libglvnd's vendors that has the surfaceless platform, initialized.
EGLDisplay default_display();
/// The same for the platform whose windows are ANativeWindows.
EGLDisplay android_display();

/// Whether the test runs under scripts/on-driver, and not on the driver that it was written for.
bool is_on_other_driver();
/// False on a DRM shim, which executes nothing.
bool driver_draws();

/// One with exactly the channel sizes that are asked for. Throws if there is none.
EGLConfig choose_config(EGLDisplay display, const Attributes& overrides = {});

class Canvas {
public:
    explicit Canvas(const CanvasOptions& options = {}, EGLDisplay on = default_display());
    Canvas(const Canvas&) = delete;
    Canvas& operator=(const Canvas&) = delete;
    ~Canvas();

    void make_current() const;
    void release() const;

    EGLDisplay display;
    EGLConfig config;
    EGLSurface surface;
    EGLContext context;
};

/// Where the driver draws nothing, these give kBlank in place of whatever its memory held.
Pixel pixel_at(int x, int y);
std::vector<Pixel> read_pixels(int width, int height);
void clear_to(Pixel colour);
GLint integer(GLenum name);

template <typename Function>
Function extension(const char* name) {
    return reinterpret_cast<Function>(eglGetProcAddress(name));
}

/// As glGen*, for one name.
inline GLuint generate(void (*generator)(GLsizei, GLuint*)) {
    GLuint name = 0;
    generator(1, &name);
    return name;
}

/// These leave the new object bound.
GLuint make_buffer(GLenum target, std::size_t size, const void* data);
GLuint make_texture(int width, int height, const void* rgba);
GLuint make_framebuffer(GLuint texture);

}  // namespace goldpipe::test
