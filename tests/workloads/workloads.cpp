#include "tests/workloads/workloads.h"

#include <atomic>
#include <barrier>
#include <cstring>
#include <memory>
#include <stdexcept>
#include <thread>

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
        for (int i = 0; i < 2000 * scale; ++i) {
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
        for (int i = 0; i < scale; ++i) {
            glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, kFullHdWidth, kFullHdHeight, GL_RGBA,
                            GL_UNSIGNED_BYTE, image->data());
        }
        draw_sprite(place, frame);
    };
}

/// 8 MiB of a volume, in one command.
DrawFrame volume_upload() {
    constexpr int kSide = 128;
    const std::vector<Pixel> texels(kSide * kSide * kSide, kBlue);
    glBindTexture(GL_TEXTURE_3D, generate(glGenTextures));
    glTexStorage3D(GL_TEXTURE_3D, 1, GL_RGBA8, kSide, kSide, kSide);
    return [texels](int) {
        glTexSubImage3D(GL_TEXTURE_3D, 0, 0, 0, 0, kSide, kSide, kSide, GL_RGBA, GL_UNSIGNED_BYTE,
                        texels.data());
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
        for (int i = 0; i < 200 * scale; ++i) {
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

/// Reads each frame into one pixel buffer, and looks at the frame before in the other.
DrawFrame async_readback() {
    constexpr std::size_t kSize = sizeof(Pixel) * kWorkloadSide * kWorkloadSide;
    const GLint place = use_sprite_program();
    const std::vector<Pixel> zeros(kWorkloadSide * kWorkloadSide);
    const std::array buffers{make_buffer(GL_PIXEL_PACK_BUFFER, kSize, zeros.data()),
                             make_buffer(GL_PIXEL_PACK_BUFFER, kSize, zeros.data())};
    return [place, buffers](int frame) {
        for (int i = 0; i < 100; ++i) draw_sprite(place, frame + 25 * i);
        glBindBuffer(GL_PIXEL_PACK_BUFFER, buffers[frame % 2]);
        glReadPixels(0, 0, kWorkloadSide, kWorkloadSide, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
        glBindBuffer(GL_PIXEL_PACK_BUFFER, buffers[1 - frame % 2]);
        const auto* const earlier = static_cast<const Pixel*>(
            glMapBufferRange(GL_PIXEL_PACK_BUFFER, 0, kSize, GL_MAP_READ_BIT));
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 16, 1, GL_RGBA, GL_UNSIGNED_BYTE,
                        earlier + 5 * kWorkloadSide);
        glUnmapBuffer(GL_PIXEL_PACK_BUFFER);
        glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    };
}

/// This thread and three more, each with a context of its own, make 500 draws a frame.
DrawFrame threads() {
    struct Crew {
        ~Crew() {
            is_over = true;
            turn.arrive_and_wait();
        }
        std::atomic<bool> is_over = false;
        std::barrier<> turn{4};
        std::vector<std::jthread> members;
    };
    const auto crew = std::make_shared<Crew>();
    const auto draw = [](GLint place, int frame) {
        for (int i = 0; i < 500; ++i) draw_sprite(place, frame + 5 * i);
        glFinish();
    };
    for (int member = 0; member < 3; ++member) {
        crew->members.emplace_back([&turn = crew->turn, &is_over = crew->is_over, draw] {
            const Canvas canvas({.width = kWorkloadSide, .height = kWorkloadSide});
            const GLint place = use_sprite_program();
            for (turn.arrive_and_wait(); !is_over; turn.arrive_and_wait()) {
                draw(place, 0);
                turn.arrive_and_wait();
            }
        });
    }
    return [crew, draw, place = use_sprite_program()](int frame) {
        crew->turn.arrive_and_wait();
        draw(place, frame);
        crew->turn.arrive_and_wait();
    };
}

DrawFrame uniforms() {
    return [place = use_sprite_program()](int) {
        for (int i = 0; i < 1000; ++i) glUniform4f(place, 0, 0, 1, 1);
    };
}

DrawFrame round_trips() {
    return [](int) {
        for (int i = 0; i < 1000; ++i) glIsTexture(1);
    };
}

/// A light frame that makes and deletes objects, for very long runs.
DrawFrame churn() {
    glViewport(0, 0, 8, 8);
    return [place = use_sprite_program(), image = make_image(16, 16)](int frame) {
        const GLuint texture = make_texture(16, 16, image->data());
        glDeleteSync(glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0));
        draw_sprite(place, frame);
        glDeleteTextures(1, &texture);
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

const Workloads& workloads() {
    static const Workloads all{{"draws", small_draws<false>},
                               {"checked-draws", small_draws<true>},
                               {"toolkit", toolkit},
                               {"scene", scene},
                               {"computing", computing_scene},
                               {"arithmetic", computing_alone},
                               {"mapping", mapping},
                               {"upload", upload},
                               {"readback", readback},
                               {"objects", objects},
                               {"start-up", start_up},
                               {"async-readback", async_readback},
                               {"threads", threads},
                               {"volume-upload", volume_upload},
                               {"player", player},
                               {"browser", browser},
                               {"uniforms", uniforms},
                               {"round-trips", round_trips},
                               {"churn", churn}};
    return all;
}

}  // namespace goldpipe::test
