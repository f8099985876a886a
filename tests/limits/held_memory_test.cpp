// Each way to make the driver hold memory: it ends at the quota, and what is let go comes back.
#include <future>

#include "tests/limits/guest_fixture.h"
#include "tests/support/shaders.h"

namespace goldpipe::test {
namespace {

constexpr int kSide = 2048;
constexpr std::size_t kLarge = 16 * kMebibyte;

using Undo = std::function<void()>;

/// What a route has to work with. The second context shares the first one's objects.
struct Pair {
    explicit Pair(const CanvasOptions& options) : first(options), second(sharing(options)) {
        first.make_current();
    }
    [[nodiscard]] CanvasOptions sharing(CanvasOptions options) const {
        options.shared_with = first.context;
        return options;
    }
    void in_second(const Undo& work) const {
        second.make_current();
        work();
        glFinish();
        first.make_current();
    }

    Canvas first;
    Canvas second;
};

struct Route {
    const char* name;
    CanvasOptions options;
    /// Makes the driver hold more, for the nth time, and returns the way to let go of that.
    Undo (*take)(const Pair&, int n);
    /// How many times fit into the quota.
    int least = 3;
    int most = 3;
};

GLuint large_texture() {
    const GLuint texture = generate(glGenTextures);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, kSide, kSide, 0, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
    return texture;
}

GLuint large_buffer() {
    static const std::vector<char> kContents(kLarge, 'x');
    return make_buffer(GL_ARRAY_BUFFER, kLarge, kContents.data());
}

Undo deleting(void (*remove)(GLsizei, const GLuint*), GLuint name) {
    return [=] { remove(1, &name); };
}

/// Leaves the texture in a framebuffer that is not bound, and deletes it.
GLuint attach_and_delete(GLuint texture) {
    const GLuint framebuffer = make_framebuffer(texture);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glDeleteTextures(1, &texture);
    return framebuffer;
}

Undo detaching(GLuint framebuffer) {
    return [=] {
        glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 0, 0);
        glBindFramebuffer(GL_FRAMEBUFFER, 0);
    };
}

EGLImage image_of(const Pair& pair, GLuint texture) {
    return eglCreateImage(pair.first.display, pair.first.context, EGL_GL_TEXTURE_2D,
                          reinterpret_cast<EGLClientBuffer>(std::uintptr_t{texture}), nullptr);
}

/// In a vertex array that is not bound.
Undo in_array(void (*attach)(GLuint buffer)) {
    const GLuint buffer = large_buffer();
    const GLuint array = generate(glGenVertexArrays);
    glBindVertexArray(array);
    attach(buffer);
    glBindVertexArray(0);
    glDeleteBuffers(1, &buffer);
    return deleting(glDeleteVertexArrays, array);
}

GLuint long_shader(int n) {
    const std::string source =
        "#version 300 es\nvoid main() {} // " + std::to_string(n) + std::string(8 * kMebibyte, 'x');
    const char* const text = source.c_str();
    const GLuint shader = glCreateShader(GL_VERTEX_SHADER);
    glShaderSource(shader, 1, &text, nullptr);
    return shader;
}

Undo unbinding_in_second(const Pair& pair, int unit) {
    return [&pair, unit] {
        pair.in_second([unit] {
            glActiveTexture(GL_TEXTURE0 + unit);
            glBindTexture(GL_TEXTURE_2D, 0);
        });
    };
}

const std::array kRoutes{
    Route{"Attachment",
          {},
          [](const Pair&, int) {
              return deleting(glDeleteFramebuffers, attach_and_delete(large_texture()));
          }},
    Route{"AttachmentThatAFailedCallWouldReplace",
          {},
          [](const Pair&, int) {
              const GLuint framebuffer = attach_and_delete(large_texture());
              const GLenum error = glGetError();
              glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
              glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_NONE, 0);
              EXPECT_EQ(glGetError(), GL_INVALID_ENUM);
              glBindFramebuffer(GL_FRAMEBUFFER, 0);
              if (error != GL_NO_ERROR) deleting(glDeleteTextures, large_texture())();
              return detaching(framebuffer);
          }},
    Route{"Renderbuffer",
          {},
          [](const Pair&, int) {
              const GLuint storage = generate(glGenRenderbuffers);
              const GLuint framebuffer = generate(glGenFramebuffers);
              glBindRenderbuffer(GL_RENDERBUFFER, storage);
              glRenderbufferStorage(GL_RENDERBUFFER, GL_DEPTH24_STENCIL8, kSide, kSide);
              glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
              glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_STENCIL_ATTACHMENT,
                                        GL_RENDERBUFFER, storage);
              glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, 0);
              glBindFramebuffer(GL_FRAMEBUFFER, 0);
              glDeleteRenderbuffers(1, &storage);
              return deleting(glDeleteFramebuffers, framebuffer);
          }},
    Route{"FramebufferOfAContextThatIsDestroyed",
          {},
          [](const Pair& pair, int) -> Undo {
              const GLuint texture = large_texture();
              auto other = std::make_shared<Canvas>(pair.sharing({}));
              attach_and_delete(texture);
              pair.first.make_current();
              glBindTexture(GL_TEXTURE_2D, 0);
              return [other]() mutable { other.reset(); };
          }},
    Route{"Image",
          {},
          [](const Pair& pair, int) -> Undo {
              const GLuint texture = large_texture();
              EGLImage image = image_of(pair, texture);
              glDeleteTextures(1, &texture);
              return [&pair, image] { eglDestroyImage(pair.first.display, image); };
          }},
    Route{"ImageOfATextureThatIsDefinedAgain",
          {},
          [](const Pair& pair, int) -> Undo {
              EGLImage image = image_of(pair, large_texture());
              glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
              return [&pair, image] { eglDestroyImage(pair.first.display, image); };
          }},
    Route{"TextureOfAnImageThatIsDestroyed",
          {},
          [](const Pair& pair, int) {
              const GLuint texture = large_texture();
              EGLImage image = image_of(pair, texture);
              glDeleteTextures(1, &texture);
              const GLuint sibling = generate(glGenTextures);
              glBindTexture(GL_TEXTURE_2D, sibling);
              extension<PFNGLEGLIMAGETARGETTEXTURE2DOESPROC>("glEGLImageTargetTexture2DOES")(
                  GL_TEXTURE_2D, image);
              eglDestroyImage(pair.first.display, image);
              return deleting(glDeleteTextures, sibling);
          }},
    Route{"View", kCore,
          [](const Pair&, int) {
              const GLuint texture = generate(glGenTextures);
              const GLuint view = generate(glGenTextures);
              glBindTexture(GL_TEXTURE_2D, texture);
              glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, kSide, kSide);
              glTextureView(view, GL_TEXTURE_2D, texture, GL_R32F, 0, 1, 0, 1);
              glDeleteTextures(1, &texture);
              return deleting(glDeleteTextures, view);
          }},
    Route{"VertexArray",
          {},
          [](const Pair&, int) {
              return in_array([](GLuint) { glVertexAttribPointer(1, 2, GL_FLOAT, 0, 0, nullptr); });
          }},
    Route{"ElementBuffer",
          {},
          [](const Pair&, int) {
              return in_array([](GLuint name) { glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, name); });
          }},
    Route{"VertexBuffers", kCore,
          [](const Pair&, int) {
              return in_array([](GLuint name) {
                  glBindVertexBuffers(3, 1, &name, std::array<GLintptr, 1>{}.data(),
                                      std::array{4}.data());
              });
          }},
    Route{"FixedFunctionArray", kCompatibility,
          [](const Pair&, int) {
              return in_array([](GLuint) { glNormalPointer(GL_FLOAT, 0, nullptr); });
          }},
    Route{"ClientAttributeStack", kCompatibility,
          [](const Pair&, int) -> Undo {
              const GLuint buffer = large_buffer();
              glVertexPointer(2, GL_FLOAT, 0, nullptr);
              glPushClientAttrib(GL_CLIENT_VERTEX_ARRAY_BIT);
              glDeleteBuffers(1, &buffer);
              return [] {
                  glPopClientAttrib();
                  glBindBuffer(GL_ARRAY_BUFFER, 0);
                  glVertexPointer(2, GL_FLOAT, 0, nullptr);
              };
          }},
    Route{"TransformFeedback",
          {},
          [](const Pair&, int) {
              const GLuint buffer = large_buffer();
              const GLuint feedback = generate(glGenTransformFeedbacks);
              glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, feedback);
              glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 1, buffer);
              glBindTransformFeedback(GL_TRANSFORM_FEEDBACK, 0);
              glDeleteBuffers(1, &buffer);
              return deleting(glDeleteTransformFeedbacks, feedback);
          }},
    Route{"BufferTexture", kCore,
          [](const Pair&, int) {
              const GLuint buffer = large_buffer();
              const GLuint texture = generate(glGenTextures);
              glBindTexture(GL_TEXTURE_BUFFER, texture);
              glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA8, buffer);
              glDeleteBuffers(1, &buffer);
              return deleting(glDeleteTextures, texture);
          }},
    Route{"PersistentBufferInAVertexArray", kCore,
          [](const Pair&, int) {
              const GLuint buffer = generate(glGenBuffers);
              const GLuint array = generate(glGenVertexArrays);
              glBindVertexArray(array);
              glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffer);
              glBufferStorage(GL_ELEMENT_ARRAY_BUFFER, kLarge, nullptr,
                              GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT);
              glBindVertexArray(0);
              glDeleteBuffers(1, &buffer);
              return deleting(glDeleteVertexArrays, array);
          }},
    Route{"TextureOfAnotherContext",
          {},
          [](const Pair& pair, int n) {
              const GLuint texture = large_texture();
              pair.in_second([&] {
                  glActiveTexture(GL_TEXTURE0 + n);
                  glBindTexture(GL_TEXTURE_2D, texture);
                  glBindTexture(GL_TEXTURE_3D, texture);  // It fails.
              });
              glDeleteTextures(1, &texture);
              return unbinding_in_second(pair, n);
          }},
    Route{"TextureThatAListHasBoundInAnotherContext", kCompatibility,
          [](const Pair& pair, int n) {
              const GLuint texture = large_texture();
              glNewList(1, GL_COMPILE);
              glActiveTexture(GL_TEXTURE0 + n);
              glBindTexture(GL_TEXTURE_2D, texture);
              glEndList();
              pair.in_second([] { glCallList(1); });
              glDeleteTextures(1, &texture);
              return unbinding_in_second(pair, n);
          }},
    Route{"UniformBufferOfAnotherContext",
          {},
          [](const Pair& pair, int n) -> Undo {
              const GLuint buffer = large_buffer();
              pair.in_second([&] {
                  glBindBufferRange(GL_UNIFORM_BUFFER, n, buffer, 256, 16);
                  glBindBuffer(GL_UNIFORM_BUFFER, 0);
              });
              glDeleteBuffers(1, &buffer);
              return [&pair, n] {
                  pair.in_second([n] { glBindBufferBase(GL_UNIFORM_BUFFER, n, 0); });
              };
          }},
    Route{"Mipmaps",
          {},
          [](const Pair&, int) {
              const GLuint texture = generate(glGenTextures);
              glBindTexture(GL_TEXTURE_2D_ARRAY, texture);
              glTexImage3D(GL_TEXTURE_2D_ARRAY, 0, GL_RGBA8, 8192, 1, 64, 0, GL_RGBA,
                           GL_UNSIGNED_BYTE, nullptr);
              glGenerateMipmap(GL_TEXTURE_2D_ARRAY);
              return deleting(glDeleteTextures, texture);
          }},
    Route{"NarrowTexture",
          {},
          [](const Pair&, int) {
              const GLuint texture = generate(glGenTextures);
              glBindTexture(GL_TEXTURE_2D_ARRAY, texture);
              glTexStorage3D(GL_TEXTURE_2D_ARRAY, 1, GL_R8, 1, 1024, 256);
              return deleting(glDeleteTextures, texture);
          }},
    Route{"LowLevelOfALargeTexture",
          {},
          [](const Pair&, int) {
              const GLuint texture = generate(glGenTextures);
              glBindTexture(GL_TEXTURE_2D, texture);
              glTexImage2D(GL_TEXTURE_2D, 8, GL_RGBA8, 8, 8, 0, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
              return deleting(glDeleteTextures, texture);
          },
          2,
          2},
    Route{"ImageThatAListDefines", kCompatibility,
          [](const Pair&, int n) {
              if (n == 0) {
                  glNewList(1, GL_COMPILE);
                  glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, kSide, kSide, 0, GL_RGBA,
                               GL_UNSIGNED_BYTE, nullptr);
                  glEndList();
              }
              const GLuint texture = generate(glGenTextures);
              glBindTexture(GL_TEXTURE_2D, texture);
              glCallList(1);
              return deleting(glDeleteTextures, texture);
          },
          3, 4},
    Route{"DisplayList", kCompatibility,
          [](const Pair&, int) -> Undo {
              static const std::vector<Pixel> kPixels(1024 * 1024);
              const GLuint list = glGenLists(1);
              glNewList(list, GL_COMPILE);
              glDrawPixels(1024, 1024, GL_RGBA, GL_UNSIGNED_BYTE, kPixels.data());
              glEndList();
              return [list] { glDeleteLists(list, 1); };
          },
          7, 15},
    Route{"ShaderSource",
          {},
          [](const Pair&, int n) -> Undo {
              return [shader = long_shader(n)] { glDeleteShader(shader); };
          },
          7,
          7},
    Route{"DeletedShaderOfAProgram",
          {},
          [](const Pair&, int n) -> Undo {
              const GLuint shader = long_shader(n);
              const std::array programs{glCreateProgram(), glCreateProgram()};
              glAttachShader(programs[0], shader);
              glDeleteShader(shader);
              glAttachShader(programs[1], shader);
              glDeleteProgram(programs[0]);
              return [programs] { glDeleteProgram(programs[1]); };
          },
          7,
          7},
    Route{"LinkedPrograms",
          {},
          [](const Pair&, int n) -> Undo {
              static const GLuint kVertex = compile(GL_VERTEX_SHADER, kCoverShader);
              const GLuint program = glCreateProgram();
              const GLuint fragment = compile(
                  GL_FRAGMENT_SHADER, "in vec2 uv; out vec4 c; void main() { c = uv.xyxy * " +
                                          std::to_string(n) + ".0; }");
              glAttachShader(program, kVertex);
              glAttachShader(program, fragment);
              glDeleteShader(fragment);
              glLinkProgram(program);
              return [program] { glDeleteProgram(program); };
          },
          150,
          1999},
    Route{"EmptyObjects",
          {},
          [](const Pair&, int) -> Undo {
              std::vector<GLuint> arrays(1000);
              glGenVertexArrays(arrays.size(), arrays.data());
              return [arrays] { glDeleteVertexArrays(arrays.size(), arrays.data()); };
          },
          16,
          20},
};

class Held : public GuestTest, public testing::WithParamInterface<Route> {};

TEST_P(Held, MemoryEndsAtTheQuotaAndComesBack) {
    const Route& route = GetParam();
    become_guest();
    const Pair pair(route.options);
    glFinish();
    const std::uint64_t before = charged();
    for (int round = 0; round < 2; ++round) {
        std::vector<Undo> undo;
        GLenum error = GL_NO_ERROR;
        while (error == GL_NO_ERROR && std::ssize(undo) <= route.most) {
            undo.push_back(route.take(pair, undo.size()));
            error = glGetError();
        }
        EXPECT_EQ(error, GL_OUT_OF_MEMORY);
        EXPECT_GT(undo.size(), route.least);
        for (; !undo.empty(); undo.pop_back()) undo.back()();
        glFinish();
        glGetError();
        EXPECT_LT(charged(), before + kMebibyte / 8);
    }
    expect_within_quota();
    EXPECT_THAT(host->errors_so_far(), HasSubstr("64 MiB of GPU memory (--max-gpu-memory)"));
}

INSTANTIATE_TEST_SUITE_P(Limits, Held, testing::ValuesIn(kRoutes),
                         [](const auto& each) { return each.param.name; });

using Freed = GuestTest;

TEST_F(Freed, ByAnyLegalRouteAProgramGoesOnForEver) {
    become_guest();
    const Pair pair({});
    const GLuint framebuffer = generate(glGenFramebuffers);
    for (int round = 0; round < 24; ++round) {
        // It is attached to the framebuffer that is bound, and so is detached by its deletion.
        GLuint texture = large_texture();
        glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
        glDeleteTextures(1, &texture);

        // The next takes its place in the other context.
        texture = large_texture();
        pair.in_second([&] { glBindTexture(GL_TEXTURE_2D, texture); });
        glDeleteTextures(1, &texture);

        // The next takes its place as the current program.
        const GLuint program =
            use_program(kCoverShader, "void main() {} //" + std::string(kMebibyte, 'x'));
        glDeleteProgram(program);
        ASSERT_EQ(glGetError(), GL_NO_ERROR) << "in round " << round;
    }
    expect_within_quota();
}

TEST_F(Freed, ByOneContextWhileItsMakerSleeps) {
    become_guest();
    const Pair pair({});
    std::array<GLuint, 30> buffers{};
    pair.in_second([&] {
        for (GLuint& each : buffers) each = make_buffer(GL_ARRAY_BUFFER, 4, nullptr);
        glBindBuffer(GL_ARRAY_BUFFER, 0);
    });
    const std::vector<char> contents(2 * kLarge, 'x');
    for (const GLuint each : buffers) {
        glBindBuffer(GL_ARRAY_BUFFER, each);
        glBufferData(GL_ARRAY_BUFFER, contents.size(), contents.data(), GL_STATIC_DRAW);
        glDeleteBuffers(1, &each);
        ASSERT_EQ(glGetError(), GL_NO_ERROR);
    }
    expect_within_quota();
}

using DriversLimits = GuestTest;

GLenum error_of_image(GLint level, GLsizei width, GLsizei height, GLint border = 0) {
    glTexImage2D(GL_TEXTURE_2D, level, GL_RGBA8, width, height, border, GL_RGBA, GL_UNSIGNED_BYTE,
                 nullptr);
    return glGetError();
}

TEST_F(DriversLimits, GiveTheirOwnErrorAndLetNothingPastTheQuota) {
    become_guest();
    const Canvas canvas(kCompatibility);
    GLint most = 0;
    glGetIntegerv(GL_MAX_TEXTURE_SIZE, &most);
    EXPECT_EQ(error_of_image(0, most + 1, most), GL_INVALID_VALUE);
    EXPECT_EQ(error_of_image(2000, 16, 16), GL_INVALID_VALUE);
    EXPECT_EQ(error_of_image(4, most / 8, most / 8), GL_INVALID_VALUE);
    EXPECT_THAT(host->errors_so_far(), testing::Not(HasSubstr("--max-gpu-memory")));

    EXPECT_EQ(error_of_image(4, most / 16, most / 16), GL_OUT_OF_MEMORY);
    EXPECT_EQ(error_of_image(4, most / 16 + 2, most / 16 + 2, 1), GL_OUT_OF_MEMORY);
    EXPECT_EQ(error_of_image(0, most + 2, kQuota / most / 2 + 2, 1), GL_OUT_OF_MEMORY);
    EXPECT_LT(charged(), kQuota);
    expect_within_quota();
}

using Messages = GuestTest;

TEST_F(Messages, OfManyThreadsTakeTheirTurns) {
    become_guest();
    const Canvas canvas;
    const std::vector<char> contents(48 * kMebibyte, 'x');
    const GLuint buffer = make_buffer(GL_ARRAY_BUFFER, contents.size(), nullptr);
    glFinish();
    std::vector<std::future<GLenum>> errors(12);
    for (auto& each : errors) {
        each = std::async(std::launch::async, [&] {
            const Canvas own({.shared_with = canvas.context});
            glBindBuffer(GL_ARRAY_BUFFER, buffer);
            glBufferSubData(GL_ARRAY_BUFFER, 0, contents.size(), contents.data());
            return glGetError();
        });
    }
    for (auto& each : errors) EXPECT_EQ(each.get(), GL_NO_ERROR);
    expect_within_quota();
}

}  // namespace
}  // namespace goldpipe::test
