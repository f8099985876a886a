// scenes NAME FILE: draws a scene, and writes the pixels that it reads back to FILE.
//
// It is built against a release's headers and libraries, and then run on others. So it, and the
// helpers that it uses, may call only what the oldest release has.
#include <goldpipe/composer.h>
#include <goldpipe/window.h>

#include <fstream>
#include <future>
#include <iostream>
#include <map>

#include "tests/life/windows.h"
#include "tests/support/shaders.h"

namespace goldpipe::test {
namespace {

using Picture = std::vector<Pixel>;

constexpr int kSide = 96;

void require(bool has_worked, const std::string& what) {
    if (!has_worked) throw std::runtime_error(what + " failed");
}

/// No two frames are alike, and neither is one the same upside down.
Picture pattern(int frame) {
    Picture pixels;
    for (int y = 0; y < kSide; ++y) {
        for (int x = 0; x < kSide; ++x) {
            const auto byte = [](int value) { return static_cast<std::uint8_t>(value); };
            pixels.push_back({byte(2 * x), byte(2 * y), byte(40 * frame + (x ^ y)), 255});
        }
    }
    return pixels;
}

/// An upload, a draw from client arrays and a scissored clear.
void paint(int frame) {
    make_texture(kSide, kSide, pattern(frame).data());
    draw_texture();
    use_colour_program();
    constexpr std::array kCorners{-0.9f, -0.8f, 0.7f, -0.4f, 0.1f, 0.9f};
    constexpr std::array kColours{kRed, kGreen, kBlue};
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, kCorners.data());
    glVertexAttribPointer(1, 4, GL_UNSIGNED_BYTE, GL_TRUE, 0, kColours.data());
    for (const GLuint attribute : {0, 1}) glEnableVertexAttribArray(attribute);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    for (const GLuint attribute : {0, 1}) glDisableVertexAttribArray(attribute);
    fill_square(8 * frame, 4, 8, kWhite);
}

/// Returns what the window then shows or, where that cannot be read, what was swapped.
Picture show(Desktop& desktop, const Easel& easel) {
    const Picture drawn = read_pixels(kSide, kSide);
    require(glGetError() == GL_NO_ERROR && easel.swap() && eglWaitClient(), "the frame");
    return desktop.shown().value_or(drawn);
}

Picture paint_frames(const Platform& platform) {
    const Studio studio(platform.connect());
    const Easel easel = studio.open(kSide);
    Picture last;
    for (int frame = 0; frame < 5; ++frame) {
        paint(frame);
        last = show(*studio.desktop, easel);
    }
    return last;
}

/// Each worker paints a shared texture, and the window's context takes a strip from each.
Picture paint_on_threads() {
    struct Work {
        GLuint texture;
        GLsync gl_fence;
        EGLSync egl_fence;
    };
    const Studio studio(kWayland.connect());
    const Easel easel = studio.open(kSide);
    const auto work = [&](int frame) {
        const Canvas canvas({.shared_with = easel.context}, easel.display);
        const GLuint texture = make_texture(kSide, kSide, nullptr);
        make_framebuffer(texture);
        glViewport(0, 0, kSide, kSide);
        paint(frame);
        const EGLenum kind = frame == 1 ? EGL_SYNC_FENCE : EGL_SYNC_NATIVE_FENCE_ANDROID;
        const Work done{texture, glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0),
                        eglCreateSync(easel.display, kind, nullptr)};
        glFlush();
        return done;
    };
    constexpr int kWorkers = 4;
    std::array<std::future<Work>, kWorkers> workers;
    for (int i = 0; i < kWorkers; ++i) workers[i] = std::async(std::launch::async, work, i);

    glEnable(GL_SCISSOR_TEST);
    for (int i = 0; i < kWorkers; ++i) {
        const Work done = workers[i].get();
        if (i == 0) {
            glWaitSync(done.gl_fence, 0, GL_TIMEOUT_IGNORED);
        } else if (i < kWorkers - 1) {
            require(eglWaitSync(easel.display, done.egl_fence, 0), "eglWaitSync");
        } else {
            const EGLint status = eglClientWaitSync(easel.display, done.egl_fence, 0, EGL_FOREVER);
            require(status == EGL_CONDITION_SATISFIED, "eglClientWaitSync");
        }
        glBindTexture(GL_TEXTURE_2D, done.texture);
        glScissor(0, i * kSide / kWorkers, kSide, kSide / kWorkers);
        draw_texture();
    }
    return show(*studio.desktop, easel);
}

/// Its only picture is the display's.
[[noreturn]] Picture paint_layers() {
    composer::Client client;
    const composer::DisplayInfo display = client.getDisplayInfo();
    const composer::Layer backdrop = client.createLayer();
    const composer::Layer layer = client.createSurface(kSide, kSide);
    const Easel easel(android_display(), layer.getSurface());
    paint(0);
    require(easel.swap(), "eglSwapBuffers");
    client.applyAndWait(composer::Transaction()
                            .setColour(backdrop, 0x204060ff)
                            .setSize(backdrop, display.width, display.height)
                            .show(backdrop)
                            .setZ(layer, 1)
                            .setCrop(layer, {8, 0, kSide, 64})
                            .setTransform(layer, HAL_TRANSFORM_ROT_90)
                            .setPosition(layer, 30, 20)
                            .setBlend(layer, composer::Blend::kNone)
                            .show(layer));
    // An exit takes both layers away at once, where their destructors could let a frame between.
    std::quick_exit(EXIT_SUCCESS);
}

/// The CPU fills a gralloc buffer, and GL samples it.
Picture paint_with_gralloc() {
    const hw_module_t* module = nullptr;
    require(hw_get_module(GRALLOC_HARDWARE_MODULE_ID, &module) == 0, "hw_get_module");
    const auto* const gralloc = reinterpret_cast<const gralloc_module_t*>(module);
    const auto buffer =
        window::createBuffer({kSide, kSide, HAL_PIXEL_FORMAT_RGBA_8888,
                              GRALLOC_USAGE_SW_WRITE_OFTEN | GRALLOC_USAGE_HW_TEXTURE});
    void* bits = nullptr;
    require(gralloc->lock(gralloc, buffer->handle, GRALLOC_USAGE_SW_WRITE_OFTEN, 0, 0, kSide, kSide,
                          &bits) == 0,
            "gralloc's lock");
    const Picture pixels = pattern(0);
    for (int y = 0; y < kSide; ++y) {
        std::copy_n(&pixels[y * kSide], kSide, static_cast<Pixel*>(bits) + y * buffer->stride);
    }
    int fence = -1;
    require(gralloc->unlockAsync(gralloc, buffer->handle, &fence) == 0, "gralloc's unlock");
    require(fence < 0 || sync_wait(fence, -1) == 0, "sync_wait");

    const Canvas canvas({.width = kSide, .height = kSide}, android_display());
    make_texture(1, 1, nullptr);
    extension<PFNGLEGLIMAGETARGETTEXTURE2DOESPROC>("glEGLImageTargetTexture2DOES")(
        GL_TEXTURE_2D,
        eglCreateImage(canvas.display, nullptr, EGL_NATIVE_BUFFER_ANDROID, buffer.get(), nullptr));
    draw_texture();
    return read_pixels(kSide, kSide);
}

}  // namespace
}  // namespace goldpipe::test

int main(int argc, char** argv) {
    using namespace goldpipe::test;
    try {
        const std::map<std::string, Picture (*)()> scenes{
            {"wayland", [] { return paint_frames(kWayland); }},
            {"x11", [] { return paint_frames(kXlib); }},
            {"window", [] { return paint_frames(kAndroid); }},
            {"threads", paint_on_threads},
            {"composer", paint_layers},
            {"hardware", paint_with_gralloc}};
        if (argc != 3) throw std::invalid_argument("a scene and a file are needed");
        const Picture picture = scenes.at(argv[1])();
        std::ofstream(argv[2], std::ios::binary)
            .write(reinterpret_cast<const char*>(picture.data()), sizeof(Pixel) * picture.size());
        return EXIT_SUCCESS;
    } catch (const std::exception& error) {
        std::cerr << "scenes: " << error.what() << '\n';
        return EXIT_FAILURE;
    }
}
