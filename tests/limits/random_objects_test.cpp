// Seeded sequences of creating, attaching, sharing and deleting. GOLDPIPE_FULL makes them longer.
#include <random>

#include "tests/limits/guest_fixture.h"
#include "tests/support/shaders.h"

namespace goldpipe::test {
namespace {

/// Its calls may fail, and names may be stale: the account has to be right all the same.
class Juggler {
public:
    Juggler(const CanvasOptions& options, unsigned seed) : options_(options), random_(seed) {
        for (int i = 0; i < 3; ++i) add_context();
    }
    Juggler(const Juggler&) = delete;
    Juggler& operator=(const Juggler&) = delete;
    ~Juggler() { destroy_images(); }

    void step() {
        using Move = void (Juggler::*)();
        static constexpr std::array<Move, 12> kMoves{
            &Juggler::fill_texture, &Juggler::fill_buffer, &Juggler::fill_renderbuffer,
            &Juggler::attach,       &Juggler::attach,      &Juggler::point,
            &Juggler::bind,         &Juggler::share,       &Juggler::switch_context,
            &Juggler::remove,       &Juggler::remove,      &Juggler::remove_container};
        (this->*pick(kMoves))();
        refusals += glGetError() == GL_OUT_OF_MEMORY;
    }

    /// By deletions and unbindings alone: every context stays.
    void let_go_of_everything() {
        destroy_images();
        for (Side& side : sides_) {
            side.canvas->make_current();
            glDeleteFramebuffers(side.framebuffers.size(), side.framebuffers.data());
            glDeleteVertexArrays(side.arrays.size(), side.arrays.data());
            glBindRenderbuffer(GL_RENDERBUFFER, 0);
            glBindBuffer(GL_ARRAY_BUFFER, 0);
            for (int i = 0; i < kPlaces; ++i) {
                glActiveTexture(GL_TEXTURE0 + i);
                glBindTexture(GL_TEXTURE_2D, 0);
                glBindBufferBase(GL_UNIFORM_BUFFER, i, 0);
            }
        }
        glDeleteTextures(textures_.size(), textures_.data());
        glDeleteBuffers(buffers_.size(), buffers_.data());
        glDeleteRenderbuffers(renderbuffers_.size(), renderbuffers_.data());
        for (Side& side : sides_) {
            side.canvas->make_current();
            glFinish();
        }
    }

    int refusals = 0;

private:
    static constexpr int kPlaces = 4;

    struct Side {
        std::unique_ptr<Canvas> canvas;
        std::array<GLuint, kPlaces> framebuffers{};
        std::array<GLuint, kPlaces> arrays{};
    };

    template <typename Items>
    auto pick(Items& items) -> decltype(items[0]) {
        return items[random_() % items.size()];
    }
    bool one_in(unsigned count) { return random_() % count == 0; }
    GLsizei side_length() { return 256 << random_() % 4; }
    Side& side() { return sides_[current_]; }
    GLuint made(GLuint& name, void (*generator)(GLsizei, GLuint*)) {
        return name != 0 ? name : name = generate(generator);
    }

    void add_context() {
        CanvasOptions options = options_;
        if (!sides_.empty()) options.shared_with = sides_.front().canvas->context;
        sides_.push_back({std::make_unique<Canvas>(options)});
        current_ = sides_.size() - 1;
    }

    void switch_context() {
        current_ = random_() % sides_.size();
        side().canvas->make_current();
        if (sides_.size() == 1 || !one_in(12)) return;
        // Mesa 22.3 calls into the dead context that last drew into one, when it gets new storage.
        for (GLuint& each : renderbuffers_) remove_one(each, glDeleteRenderbuffers);
        sides_.erase(sides_.begin() + current_);
        try {
            add_context();
        } catch (const std::runtime_error&) {
            current_ = 0;  // There is no room for its surface.
            side().canvas->make_current();
        }
    }

    GLuint bound_texture() {
        const GLuint texture = made(pick(textures_), glGenTextures);
        glActiveTexture(GL_TEXTURE0 + random_() % kPlaces);
        glBindTexture(GL_TEXTURE_2D, texture);
        return texture;
    }
    GLuint bound_buffer() {
        const GLuint buffer = made(pick(buffers_), glGenBuffers);
        glBindBuffer(GL_ARRAY_BUFFER, buffer);
        return buffer;
    }

    void fill_texture() {
        bound_texture();
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, side_length(), side_length(), 0, GL_RGBA,
                     GL_UNSIGNED_BYTE, contents_.data());
        if (one_in(8)) glGenerateMipmap(GL_TEXTURE_2D);
    }
    void fill_buffer() {
        bound_buffer();
        glBufferData(GL_ARRAY_BUFFER, 4 * side_length() * side_length(), contents_.data(),
                     GL_STATIC_DRAW);
    }
    void fill_renderbuffer() {
        glBindRenderbuffer(GL_RENDERBUFFER, made(pick(renderbuffers_), glGenRenderbuffers));
        glRenderbufferStorage(GL_RENDERBUFFER, GL_RGBA8, side_length(), side_length());
    }

    void attach() {
        const GLenum target = one_in(2) ? GL_DRAW_FRAMEBUFFER : GL_READ_FRAMEBUFFER;
        const GLenum point = GL_COLOR_ATTACHMENT0 + random_() % 2;
        glBindFramebuffer(target, made(pick(side().framebuffers), glGenFramebuffers));
        if (one_in(2)) {
            glFramebufferRenderbuffer(target, point, GL_RENDERBUFFER, pick(renderbuffers_));
        } else {
            glFramebufferTexture2D(target, point, GL_TEXTURE_2D, pick(textures_),
                                   one_in(8) ? -1 : 0);
        }
        if (one_in(4)) glClear(GL_COLOR_BUFFER_BIT);
        if (one_in(2)) glBindFramebuffer(target, 0);
    }
    void point() {
        const GLuint buffer = bound_buffer();
        glBindVertexArray(made(pick(side().arrays), glGenVertexArrays));
        one_in(3)
            ? glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffer)
            : glVertexAttribPointer(random_() % 2, one_in(8) ? 9 : 2, GL_FLOAT, 0, 0, nullptr);
        if (one_in(2)) glBindVertexArray(0);
    }
    void bind() {
        bound_texture();
        glBindBufferRange(GL_UNIFORM_BUFFER, random_() % kPlaces, pick(buffers_), one_in(8) ? 3 : 0,
                          4);
    }

    void share() {
        const Canvas& canvas = *side().canvas;
        EGLImage& image = pick(images_);
        const GLuint texture = bound_texture();
        if (image == EGL_NO_IMAGE) {
            image =
                eglCreateImage(canvas.display, canvas.context, EGL_GL_TEXTURE_2D,
                               reinterpret_cast<EGLClientBuffer>(std::uintptr_t{texture}), nullptr);
        } else if (one_in(2)) {
            extension<PFNGLEGLIMAGETARGETTEXTURE2DOESPROC>("glEGLImageTargetTexture2DOES")(
                GL_TEXTURE_2D, image);
        } else {
            eglDestroyImage(canvas.display, std::exchange(image, EGL_NO_IMAGE));
        }
    }
    void destroy_images() {
        for (EGLImage& image : images_)
            eglDestroyImage(side().canvas->display, std::exchange(image, EGL_NO_IMAGE));
    }

    static void remove_one(GLuint& name, void (*remover)(GLsizei, const GLuint*)) {
        remover(1, &name);
        name = 0;
    }
    void remove() {
        remove_one(pick(textures_), glDeleteTextures);
        remove_one(pick(buffers_), glDeleteBuffers);
        remove_one(pick(renderbuffers_), glDeleteRenderbuffers);
    }
    void remove_container() {
        one_in(2) ? remove_one(pick(side().framebuffers), glDeleteFramebuffers)
                  : remove_one(pick(side().arrays), glDeleteVertexArrays);
    }

    const CanvasOptions options_;
    std::mt19937 random_;
    const std::vector<char> contents_ = std::vector<char>(16 * kMebibyte, 'x');
    std::vector<Side> sides_;
    std::size_t current_ = 0;
    std::array<GLuint, 6> textures_{};
    std::array<GLuint, 6> buffers_{};
    std::array<GLuint, 3> renderbuffers_{};
    std::array<EGLImage, 3> images_{};
};

class RandomObjects : public GuestTest, public testing::WithParamInterface<unsigned> {};

TEST_P(RandomObjects, StayWithinTheQuotaAndLeaveAllOfItFree) {
    become_guest();
    const int steps = std::getenv("GOLDPIPE_FULL") != nullptr ? 40'000 : 3'000;
    const std::array<CanvasOptions, 3> kinds{CanvasOptions{}, kCore, kCompatibility};
    {
        Juggler juggler(kinds[GetParam() % kinds.size()], GetParam());
        glFinish();
        const std::uint64_t surfaces = charged();
        for (int step = 0; step < steps; ++step) juggler.step();
        EXPECT_GT(juggler.refusals, 0) << "the quota was never reached";
        juggler.let_go_of_everything();
        EXPECT_LE(charged(), surfaces);
    }
    wait_until([this] { return charged() == 0; });
    expect_within_quota();
}

INSTANTIATE_TEST_SUITE_P(Limits, RandomObjects, testing::Values(1, 2, 3));

}  // namespace
}  // namespace goldpipe::test
