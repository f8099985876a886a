#include "tests/workloads/workloads.h"

#include <cstring>
#include <memory>
#include <stdexcept>

#include "tests/support/canvas.h"
#include "tests/support/shaders.h"

namespace goldpipe::test {
namespace {

constexpr int kFullHdWidth = 1920;
constexpr int kFullHdHeight = 1080;

using Image = std::shared_ptr<std::vector<Pixel>>;

Image make_image(int width, int height) {
    auto image = std::make_shared<std::vector<Pixel>>(width * height);
    std::uint32_t value = 1;
    for (Pixel& pixel : *image)
        std::memcpy(pixel.data(), &(value = value * 1664525 + 1013904223), 4);
    return image;
}

/// Draws small textured squares. Returns the location of the uniform that places them.
GLint use_sprite_program() {
    const GLuint program = use_program(R"(
        layout(location = 0) in vec2 corner;
        uniform vec4 place;
        out vec2 uv;
        void main() { uv = corner * 0.5 + 0.5; gl_Position = vec4(place.xy + corner * place.zw, 0, 1); })",
                                       R"(
        uniform sampler2D image;
        in vec2 uv;
        out vec4 result;
        void main() { result = texture(image, uv); })");
    make_texture(16, 16, make_image(16, 16)->data());
    make_buffer(GL_ARRAY_BUFFER, sizeof(kQuad), kQuad.data());
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, nullptr);
    glEnableVertexAttribArray(0);
    return glGetUniformLocation(program, "place");
}

void place_sprite(GLint place, int number) {
    glUniform4f(place, (number % 50 - 25) / 26.0f, (number / 50 % 50 - 25) / 26.0f, 0.015f, 0.015f);
}

void draw_sprite(GLint place, int number) {
    place_sprite(place, number);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

template <bool ChecksErrors>
DrawFrame small_draws() {
    return [place = use_sprite_program()](int frame) {
        for (int i = 0; i < 2000; ++i) {
            draw_sprite(place, frame + i);
            if (ChecksErrors && glGetError() != GL_NO_ERROR)
                throw std::runtime_error("a draw failed");
        }
    };
}

/// Saves and restores state around each widget, as a toolkit that shares its context does.
DrawFrame toolkit() {
    return [place = use_sprite_program(), glyphs = make_image(64, 4)](int frame) {
        static constexpr std::array<GLushort, 6> kIndices{0, 1, 2, 2, 1, 3};
        for (int i = 0; i < 300; ++i) {
            std::array<GLint, 4> scissor{};
            glGetIntegerv(GL_SCISSOR_BOX, scissor.data());
            const GLint buffer = integer(GL_ARRAY_BUFFER_BINDING);
            const GLint texture = integer(GL_TEXTURE_BINDING_2D);
            const bool was_blending = glIsEnabled(GL_BLEND);

            if (i % 30 == 0) {
                glTexSubImage2D(GL_TEXTURE_2D, 0, i % 12, 0, 4, 4, GL_RGBA, GL_UNSIGNED_BYTE,
                                glyphs->data() + frame % 64);
            }
            glEnable(GL_BLEND);
            glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
            glScissor(0, 0, kWorkloadSide - i % 8, kWorkloadSide);
            glBindBuffer(GL_ARRAY_BUFFER, 0);
            glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, kQuad.data());
            place_sprite(place, frame + 8 * i);
            glDrawElements(GL_TRIANGLES, kIndices.size(), GL_UNSIGNED_SHORT, kIndices.data());

            if (!was_blending) glDisable(GL_BLEND);
            glBindBuffer(GL_ARRAY_BUFFER, buffer);
            glBindTexture(GL_TEXTURE_2D, texture);
            glScissor(scissor[0], scissor[1], scissor[2], scissor[3]);
        }
    };
}

DrawFrame mapping() {
    return [place = use_sprite_program()](int frame) {
        for (int i = 0; i < 200; ++i) {
            const GLbitfield keeps = i % 2 == 0 ? 0 : GL_MAP_INVALIDATE_BUFFER_BIT;
            std::memcpy(
                glMapBufferRange(GL_ARRAY_BUFFER, 0, sizeof(kQuad), GL_MAP_WRITE_BIT | keeps),
                kQuad.data(), sizeof(kQuad));
            glUnmapBuffer(GL_ARRAY_BUFFER);
            draw_sprite(place, frame + 12 * i);
        }
    };
}

DrawFrame upload() {
    const GLint place = use_sprite_program();
    make_texture(kFullHdWidth, kFullHdHeight, nullptr);
    return [place, image = make_image(kFullHdWidth, kFullHdHeight)](int frame) {
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, kFullHdWidth, kFullHdHeight, GL_RGBA,
                        GL_UNSIGNED_BYTE, image->data());
        draw_sprite(place, frame);
    };
}

DrawFrame readback() {
    const GLuint target = make_framebuffer(make_texture(kFullHdWidth, kFullHdHeight, nullptr));
    glClear(GL_COLOR_BUFFER_BIT);
    return [target, place = use_sprite_program(),
            image = make_image(kFullHdWidth, kFullHdHeight)](int frame) {
        glBindFramebuffer(GL_FRAMEBUFFER, target);
        draw_sprite(place, frame);
        glReadPixels(0, 0, kFullHdWidth, kFullHdHeight, GL_RGBA, GL_UNSIGNED_BYTE, image->data());
        glBindFramebuffer(GL_FRAMEBUFFER, 0);
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 16, 16, GL_RGBA, GL_UNSIGNED_BYTE,
                        image->data() + 5 * kFullHdWidth);
        draw_sprite(place, frame);
    };
}

DrawFrame objects() {
    return [place = use_sprite_program(), image = make_image(16, 16)](int frame) {
        for (int i = 0; i < 200; ++i) {
            const GLuint texture = make_texture(16, 16, image->data());
            const GLuint buffer = make_buffer(GL_ARRAY_BUFFER, sizeof(kQuad), kQuad.data());
            if (i == 0) {
                glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, nullptr);
                draw_sprite(place, frame);
            }
            glDeleteTextures(1, &texture);
            glDeleteBuffers(1, &buffer);
        }
    };
}

/// Compiles and links a program, and looks up each of its uniforms.
DrawFrame start_up() {
    return [](int frame) {
        constexpr int kUniforms = 40;
        std::string source = "out vec4 result;";
        std::string sum = std::to_string(frame % 2) + ".0";
        for (int i = 0; i < kUniforms; ++i) {
            source += "uniform vec4 u" + std::to_string(i) + ';';
            sum += "+ u" + std::to_string(i);
        }
        const GLuint program =
            use_program(kCoverShader, source + "void main() { result = " + sum + "; }");
        for (int i = 0; i < kUniforms; ++i) {
            glUniform4f(glGetUniformLocation(program, ('u' + std::to_string(i)).c_str()), 0.01f,
                        0.02f, 0, 0.01f);
        }
        glDrawArrays(GL_TRIANGLES, 0, 3);
        glDeleteProgram(program);
    };
}

}  // namespace

const std::map<std::string, DrawFrame (*)()>& workloads() {
    static const std::map<std::string, DrawFrame (*)()> all{{"draws", small_draws<false>},
                                                            {"checked-draws", small_draws<true>},
                                                            {"toolkit", toolkit},
                                                            {"mapping", mapping},
                                                            {"upload", upload},
                                                            {"readback", readback},
                                                            {"objects", objects},
                                                            {"start-up", start_up}};
    return all;
}

}  // namespace goldpipe::test
