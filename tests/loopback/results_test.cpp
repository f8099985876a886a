// Answers that the guest has ahead of the question, or remembers, must be the host driver's.
#include <gtest/gtest.h>

#include <algorithm>
#include <cstring>
#include <numeric>
#include <random>
#include <thread>

#include "tests/loopback/comparison.h"
#include "tests/support/shaders.h"

namespace goldpipe::test {
namespace {

GLuint query_value(GLuint query, GLenum name) {
    GLuint value = 77;
    glGetQueryObjectuiv(query, name, &value);
    return value;
}

/// Draws that many pixels of the first row.
void count_samples(GLenum target, GLuint query, int width) {
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, width, 1);
    glBeginQuery(target, query);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    glEndQuery(target);
}

void use_plain_program(const char* version) {
    use_program(kCoverShader, "out vec4 result; void main() { result = vec4(1); }", version);
}

TEST(Results, EachUseOfAQueryHasItsOwn) {
    expect_same_as_host(
        [](Notes& notes) {
            use_plain_program("130");
            std::array<GLuint, 3> queries{};
            glGenQueries(queries.size(), queries.data());
            for (int frame = 0; frame < 40; ++frame) {
                const GLuint query = queries[frame % 3];
                notes.add("exists", glIsQuery(query));
                if (frame >= 3) notes.add("old", query_value(query, GL_QUERY_RESULT));
                count_samples(GL_SAMPLES_PASSED, query, frame % 16);
                if (frame % 5 == 0) glFlush();
                if (frame % 10 == 0) {
                    // The poll that has just been answered speaks of the use before this one.
                    glFinish();
                    count_samples(GL_SAMPLES_PASSED, query, 16);
                }
                if (frame % 2 == 0) glFlush();
            }
        },
        kCompatibility);
}

TEST(Results, ComeToAProgramThatOnlyPollsAndAreThereAfterAFinish) {
    if (!driver_draws()) GTEST_SKIP() << "a shim never finishes a query";
    expect_same_as_host([](Notes& notes) {
        use_plain_program("300 es");
        for (int round = 0; round < 20; ++round) {
            const GLuint query = generate(glGenQueries);
            count_samples(GL_ANY_SAMPLES_PASSED, query, round % 2);
            if (round % 3 == 0) {
                glFinish();
                EXPECT_EQ(query_value(query, GL_QUERY_RESULT_AVAILABLE), GL_TRUE);
            }
            while (query_value(query, GL_QUERY_RESULT_AVAILABLE) == GL_FALSE)
                std::this_thread::yield();
            notes.add("any", query_value(query, GL_QUERY_RESULT));
            glDeleteQueries(1, &query);
            notes.add("exists", glIsQuery(query));
        }
    });
}

TEST(Results, OfQueriesThatFailOrAreActiveGiveTheDriversErrors) {
    expect_same_as_host([](Notes& notes) {
        constexpr std::array<GLenum, 4> kTargets{GL_ANY_SAMPLES_PASSED,
                                                 GL_ANY_SAMPLES_PASSED_CONSERVATIVE,
                                                 GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN, GL_RED};
        std::array<GLuint, 4> queries{};
        glGenQueries(queries.size(), queries.data());
        std::mt19937 random(1);
        for (int step = 0; step < 3000; ++step) {
            GLuint& query = queries[random() % queries.size()];
            const GLenum target = kTargets[random() % kTargets.size()];
            switch (random() % 10) {
            case 0:
            case 1: glBeginQuery(target, query); break;
            case 2:
            case 3:
            case 4: glEndQuery(target); break;
            case 5: glFlush(); break;
            case 6: notes.add("exists", glIsQuery(query)); break;
            case 7: notes.add("fails", query_value(query, GL_QUERY_RESULT_AVAILABLE) == 77); break;
            case 8: notes.add("fails", query_value(query, GL_QUERY_RESULT) == 77); break;
            default: glDeleteQueries(1, &query); query = generate(glGenQueries);
            }
            notes.add_error("step " + std::to_string(step));
        }
    });
}

TEST(Results, ADrawFailsWithAnotherProgramOrArrayThoughItsLikeSucceeded) {
    expect_same_as_host(
        [](Notes& notes) {
            const std::array programs{
                use_program(kCoverShader, "out vec4 o; void main() { o = vec4(1); }", "150"),
                use_program(kCoverShader, R"(uniform sampler2D a; uniform samplerCube b; out vec4 o;
                    void main() { o = texture(a, vec2(0)) + texture(b, vec3(1)); })",
                            "150")};
            glUniform1i(glGetUniformLocation(programs[1], "a"), 1);
            glUniform1i(glGetUniformLocation(programs[1], "b"), 1);
            const std::array arrays{generate(glGenVertexArrays), 0U};
            const std::array samplers{generate(glGenSamplers), 99U};
            std::mt19937 random(4);
            for (int step = 0; step < 500; ++step) {
                glUseProgram(programs[random() % 8 / 7]);
                glBindVertexArray(arrays[random() % 8 / 7]);
                glBindSampler(0, samplers[random() % 8 / 7]);
                glDrawArrays(GL_TRIANGLES, 0, 3);
                notes.add_error("step " + std::to_string(step));
            }
        },
        kCore);
}

TEST(Results, AFenceHasSignalledAfterAFinish) {
    expect_same_as_host([] {
        for (int round = 0; round < 200; ++round) {
            clear_to(kRed);
            GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
            glFinish();
            GLint status = 0;
            GLsizei length = 0;
            glGetSynciv(fence, GL_SYNC_STATUS, 1, &length, &status);
            if (driver_draws()) {
                ASSERT_EQ(status, GL_SIGNALED);
            }
            EXPECT_EQ(length, 1);
            glDeleteSync(fence);
        }
    });
}

TEST(Results, TheGpusTimeLiesBetweenTheCountersAroundIt) {
    if (!driver_draws()) GTEST_SKIP() << "a shim has no clock";
    expect_same_as_host(
        [] {
            const GLuint query = generate(glGenQueries);
            const auto counted = [query] {
                GLint64 time = 0;
                glQueryCounter(query, GL_TIMESTAMP);
                glGetQueryObjecti64v(query, GL_QUERY_RESULT, &time);
                return time;
            };
            for (int round = 0; round < 50; ++round) {
                std::vector<GLint64> times{counted()};
                std::this_thread::sleep_for(std::chrono::microseconds(round % 2 * 300));
                for (int i = 0; i < 3; ++i) glGetInteger64v(GL_TIMESTAMP, &times.emplace_back());
                times.push_back(counted());
                ASSERT_TRUE(std::ranges::is_sorted(times)) << testing::PrintToString(times);
            }
        },
        kCompatibility);
}

TEST(Results, AMappingShowsTheLastThingThatFilledItsBuffer) {
    if (!driver_draws()) GTEST_SKIP() << "a shim copies nothing";
    expect_same_as_host([](Notes& notes) {
        constexpr GLsizeiptr kSize = 16 * 16 * sizeof(Pixel);
        const std::vector<std::uint8_t> sevens(kSize, 7);
        const GLuint other = make_buffer(GL_COPY_READ_BUFFER, kSize, sevens.data());
        make_buffer(GL_PIXEL_PACK_BUFFER, kSize, sevens.data());
        std::mt19937 random(2);
        for (int step = 0; step < 600; ++step) {
            const auto value = static_cast<std::uint8_t>(step);
            clear_to({value, value, value, value});
            glReadPixels(0, 0, 16, 8 + random() % 9, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
            GLsync fence = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
            switch (random() % 12) {
            case 0: glBufferSubData(GL_PIXEL_PACK_BUFFER, 600, 8, sevens.data()); break;
            case 1: glBufferData(GL_PIXEL_PACK_BUFFER, kSize, sevens.data(), GL_STREAM_READ); break;
            case 2:
                glCopyBufferSubData(GL_COPY_READ_BUFFER, GL_PIXEL_PACK_BUFFER, 0, 500, 9);
                break;
            case 3:
                std::memset(glMapBufferRange(GL_PIXEL_PACK_BUFFER, 700, 4, GL_MAP_WRITE_BIT), 9, 4);
                glUnmapBuffer(GL_PIXEL_PACK_BUFFER);
                break;
            default: glClientWaitSync(fence, GL_SYNC_FLUSH_COMMANDS_BIT, GL_TIMEOUT_IGNORED);
            }
            glDeleteSync(fence);
            const GLintptr offset = random() % 8 == 0 ? random() % 100 : 3;
            const auto* const bytes = static_cast<const std::uint8_t*>(
                glMapBufferRange(GL_PIXEL_PACK_BUFFER, offset, 900, GL_MAP_READ_BIT));
            notes.add("bytes", std::hash<std::string>()(std::string(bytes, bytes + 900)));
            glUnmapBuffer(GL_PIXEL_PACK_BUFFER);
            EXPECT_EQ(integer(GL_COPY_READ_BUFFER_BINDING), other);
        }
        glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    });
}

TEST(Results, OfFramebuffersFollowEveryChangeOfTheirImages) {
    expect_same_as_host([](Notes& notes) {
        constexpr std::array<GLenum, 4> kPoints{GL_COLOR_ATTACHMENT0, GL_DEPTH_ATTACHMENT,
                                                GL_DEPTH_STENCIL_ATTACHMENT, GL_RED};
        const std::array framebuffers{generate(glGenFramebuffers), generate(glGenFramebuffers), 0U};
        std::array textures{make_texture(4, 4, nullptr), make_texture(4, 4, nullptr)};
        const GLuint renderbuffer = generate(glGenRenderbuffers);
        glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
        std::mt19937 random(3);
        for (int step = 0; step < 6000; ++step) {
            GLuint& texture = textures[random() % 2];
            const GLenum point = kPoints[random() % 20 == 0 ? random() % 4 : random() % 8 / 7];
            const GLenum target = random() % 2 == 0 ? GL_FRAMEBUFFER : GL_READ_FRAMEBUFFER;
            const int one = random() % 2;
            switch (const unsigned choice = random() % 100; choice) {
            case 0:
                glTexImage2D(GL_TEXTURE_2D, random() % 2, one ? GL_RGB565 : GL_RGB9_E5, 2, 2, 0,
                             GL_RGB, one ? GL_UNSIGNED_BYTE : GL_FLOAT, nullptr);
                break;
            case 1:
                glRenderbufferStorage(GL_RENDERBUFFER, one ? GL_DEPTH24_STENCIL8 : GL_RGBA4, 4, 4);
                break;
            case 2: glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, one); break;
            case 3:
                glDeleteTextures(1, &texture);
                texture = make_texture(4, 4, nullptr);
                break;
            case 4: glFramebufferTexture2D(target, point, GL_TEXTURE_3D, texture, 0); break;
            default:
                if (choice < 10) glBindFramebuffer(target, framebuffers[random() % 5 / 2]);
                if (choice / 10 == 1) glBindTexture(GL_TEXTURE_2D, texture);
                if (choice / 10 == 2)
                    glFramebufferTexture2D(target, point, GL_TEXTURE_2D, texture, 0);
                if (choice / 10 == 3)
                    glFramebufferRenderbuffer(target, point, GL_RENDERBUFFER, one * renderbuffer);
            }
            std::array<GLint, 2> values{-1, -1};
            glGetTexLevelParameteriv(GL_TEXTURE_2D, one, GL_TEXTURE_INTERNAL_FORMAT, values.data());
            glGetFramebufferAttachmentParameteriv(target, GL_COLOR_ATTACHMENT0,
                                                  GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE, &values[1]);
            notes.add("values", values);
            notes.add("status", glCheckFramebufferStatus(target));
            if (random() % 3 == 0) notes.add_error("step " + std::to_string(step));
        }
        notes.add_error("last");
        glBindFramebuffer(GL_FRAMEBUFFER, 0);
    });
}

TEST(Results, OfFramebufferZeroFollowTheSurface) {
    expect_same_as_host([](Notes& notes) {
        EGLDisplay display = eglGetCurrentDisplay();
        EGLContext context = eglGetCurrentContext();
        EGLSurface surface = eglGetCurrentSurface(EGL_DRAW);
        for (EGLSurface each : {surface, EGL_NO_SURFACE, surface}) {
            eglMakeCurrent(display, each, each, context);
            notes.add("status", glCheckFramebufferStatus(GL_FRAMEBUFFER));
        }
    });
}

// From the second on they cross in the stream's stage, which has to grow on the way.
TEST(Stage, CarriesLargeCommandsAndRepliesInOrder) {
    if (!driver_draws()) GTEST_SKIP() << "a shim copies nothing";
    const Canvas canvas(kCompatibility);
    std::vector<std::pair<GLuint, std::vector<std::uint32_t>>> images;
    for (const int height : {600, 700, 601, 602, 603, 1500, 604}) {
        std::vector<std::uint32_t> texels(1001 * height);
        std::iota(texels.begin(), texels.end(), height << 20);
        images.emplace_back(make_texture(1001, height, texels.data()), texels);
    }
    for (const auto& [texture, texels] : images) {
        std::vector<std::uint32_t> read(texels.size());
        glBindTexture(GL_TEXTURE_2D, texture);
        glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, read.data());
        EXPECT_TRUE(read == texels);

        const std::size_t size = texels.size() * sizeof(texels[0]);
        make_buffer(GL_ARRAY_BUFFER, size, texels.data());
        const void* const mapping = glMapBufferRange(GL_ARRAY_BUFFER, 0, size, GL_MAP_READ_BIT);
        ASSERT_NE(mapping, nullptr);
        EXPECT_EQ(std::memcmp(mapping, texels.data(), size), 0);
    }
    EXPECT_EQ(glGetError(), GL_NO_ERROR);
}

}  // namespace
}  // namespace goldpipe::test
