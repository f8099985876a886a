#include <random>

#include "tests/loopback/comparison.h"
#include "tests/loopback/guarded.h"

namespace goldpipe::test {
namespace {

void fill_with_noise(std::span<std::uint8_t> bytes, unsigned seed = 1) {
    std::minstd_rand random(seed);
    for (std::uint8_t& byte : bytes) byte = random() >> 8;
}

TEST(Pixels, ARowLengthDoesNotExtendTheLastRow) {
    const Guarded<std::uint8_t> alpha(20'004);
    fill_with_noise(alpha.values);
    expect_same_as_host(
        [&] {
            make_texture(1, 1, nullptr);
            glPixelStorei(GL_UNPACK_ROW_LENGTH, 512);
            glTexImage2D(GL_TEXTURE_2D, 0, GL_ALPHA, 36, 40, 0, GL_ALPHA, GL_UNSIGNED_BYTE,
                         alpha.data());
            draw_texture();
            EXPECT_EQ(pixel_at(35, 39)[3], alpha.values.back());
        },
        {.width = 36, .height = 40});
}

TEST(Pixels, EveryUnpackAndPackLayoutMatchesTheHosts) {
    std::vector<std::uint8_t> source(1 << 14);
    fill_with_noise(source);
    expect_same_as_host([&](Notes& notes) {
        std::minstd_rand random(2);
        const GLuint volume = generate(glGenTextures);
        glBindTexture(GL_TEXTURE_3D, volume);
        glBindFramebuffer(GL_FRAMEBUFFER, generate(glGenFramebuffers));
        for (int round = 0; round < 200; ++round) {
            for (const GLenum name : {GL_UNPACK_ALIGNMENT, GL_PACK_ALIGNMENT})
                glPixelStorei(name, 1 << random() % 4);
            for (const GLenum name :
                 {GL_UNPACK_ROW_LENGTH, GL_UNPACK_IMAGE_HEIGHT, GL_PACK_ROW_LENGTH}) {
                glPixelStorei(name, random() % 2 * (8 + random() % 5));
            }
            for (const GLenum name :
                 {GL_UNPACK_SKIP_PIXELS, GL_UNPACK_SKIP_ROWS, GL_UNPACK_SKIP_IMAGES,
                  GL_PACK_SKIP_PIXELS, GL_PACK_SKIP_ROWS}) {
                glPixelStorei(name, random() % 2 * (random() % 3));
            }
            const int width = 1 + random() % 5;
            const int height = 1 + random() % 5;
            glTexImage3D(GL_TEXTURE_3D, 0, GL_RGB8, width, height, 3, 0, GL_RGB, GL_UNSIGNED_BYTE,
                         source.data());
            glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, volume, 0,
                                      random() % 3);

            std::string memory(512, '.');
            glReadPixels(0, 0, width, height, GL_RGBA, GL_UNSIGNED_BYTE, memory.data());
            notes.add("read", memory);
        }
    });
}

TEST(Pixels, LargeTransfersInBandsMatchTheHostsEvenWhenTheyFail) {
    std::vector<std::uint8_t> source(4 << 20);
    fill_with_noise(source);
    expect_same_as_host([&](Notes& notes) {
        make_framebuffer(make_texture(800, 700, source.data()));
        for (const GLenum name : {GL_UNPACK_ROW_LENGTH, GL_PACK_ROW_LENGTH})
            glPixelStorei(name, 811);
        for (const GLenum name : {GL_UNPACK_SKIP_ROWS, GL_PACK_SKIP_PIXELS}) glPixelStorei(name, 3);
        // The second runs past the top and the third past the side, and so must change nothing.
        for (const auto& [x, y, format] : std::vector<std::array<int, 3>>{
                 {1, 2, GL_RGBA}, {1, 101, GL_RGBA}, {52, 0, GL_RGBA}, {0, 0, GL_RGBA_INTEGER}}) {
            glTexSubImage2D(GL_TEXTURE_2D, 0, x, y, 749, 600, format, GL_UNSIGNED_BYTE,
                            source.data() + x + y);
            notes.add_error("upload");
            std::string memory(source.size(), '.');
            glPixelStorei(GL_PACK_REVERSE_ROW_ORDER_ANGLE, x == 52);
            glReadPixels(0, 5, 800, 690, format, GL_UNSIGNED_BYTE, memory.data());
            notes.add_error("read");
            notes.add("pixels", std::hash<std::string>()(memory));
        }
    });
}

TEST(Pixels, AnImageLargerThanTheRingGoesThereAndBack) {
    constexpr int kSide = 1500;
    std::vector<Pixel> image(kSide * kSide);
    fill_with_noise({image.front().data(), image.size() * sizeof(Pixel)});
    const Canvas canvas;
    make_framebuffer(make_texture(kSide, kSide, image.data()));
    EXPECT_TRUE(read_pixels(kSide, kSide) == image);
}

TEST(Pixels, PixelBuffersCarryUploadsAndReads) {
    const std::array texels{kBlank, kRed, kGreen, kBlue, kWhite};
    expect_same_as_host([&] {
        make_buffer(GL_PIXEL_UNPACK_BUFFER, sizeof(texels), texels.data());
        make_texture(2, 2, reinterpret_cast<void*>(sizeof(Pixel)));
        draw_texture();

        make_buffer(GL_PIXEL_PACK_BUFFER, 8, nullptr);
        for (const auto& [x, expected] : {std::pair(0, kBlue), std::pair(15, kWhite)}) {
            glReadPixels(x, 15, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, reinterpret_cast<void*>(4));
            EXPECT_EQ(
                *static_cast<Pixel*>(glMapBufferRange(GL_PIXEL_PACK_BUFFER, 4, 4, GL_MAP_READ_BIT)),
                expected);
            glUnmapBuffer(GL_PIXEL_PACK_BUFFER);
        }
        glReadPixels(0, 0, 3, 1, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
        EXPECT_EQ(glGetError(), GL_INVALID_OPERATION);
    });
}

TEST(Pixels, AFailedTransferTouchesNoMemory) {
    const Guarded<std::uint8_t> none(0);
    expect_same_as_host([&] {
        make_texture(1 << 20, 1 << 20, none.data());
        EXPECT_EQ(glGetError(), GL_INVALID_VALUE);
        make_texture(-1, 4, none.data());
        EXPECT_EQ(glGetError(), GL_INVALID_VALUE);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 4, 4, 0, GL_RGBA, GL_TRIANGLES, none.data());
        EXPECT_NE(glGetError(), GL_NO_ERROR);
        glReadPixels(0, 0, 4, 4, GL_RGBA_INTEGER, GL_INT, none.data());
        EXPECT_EQ(glGetError(), GL_INVALID_OPERATION);
    });
}

TEST(Pixels, ABoundedReadIsBoundedByTheProgramsOwnLayout) {
    expect_same_as_host([] {
        clear_to(kRed);
        glPixelStorei(GL_PACK_ROW_LENGTH, 4);
        const Guarded<Pixel> memory(6);
        glReadnPixels(0, 0, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, 23, memory.data());
        EXPECT_EQ(glGetError(), GL_INVALID_OPERATION);
        EXPECT_EQ(memory.values[0], kBlank);
        glReadnPixels(0, 0, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, 24, memory.data());
        EXPECT_EQ(std::vector(memory.data(), memory.end()),
                  (std::vector{kRed, kRed, kBlank, kBlank, kRed, kRed}));
    });
}

TEST(Pixels, AdvertisedTextureFormatsWork) {
    // An ASTC block of one constant colour, opaque green.
    const Guarded<std::uint8_t> astc{0xfc, 0xfd, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff,
                                     0,    0,    0xff, 0xff, 0,    0,    0xff, 0xff};
    expect_same_as_host([&] {
        const GLuint texture = make_texture(1, 1, nullptr);
        glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGBA_ASTC_4x4, 4, 4, 0, 16,
                               astc.data());
        draw_texture();
        EXPECT_EQ(pixel_at(8, 8), kGreen);

        glTexImage2D(GL_TEXTURE_2D, 0, GL_BGRA_EXT, 1, 1, 0, GL_BGRA_EXT, GL_UNSIGNED_BYTE,
                     kRed.data());
        draw_texture();
        EXPECT_EQ(pixel_at(8, 8), kBlue);

        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB10_A2, 1, 1, 0, GL_RGBA,
                     GL_UNSIGNED_INT_2_10_10_10_REV, nullptr);
        make_framebuffer(texture);
        clear_to(kRed);
        const Guarded<GLuint> packed(1);
        glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_INT_2_10_10_10_REV, packed.data());
        EXPECT_EQ(packed.values[0], 0xc00003ff);
    });
}

TEST(Pixels, FramebufferZeroKeepsItsReadAndDrawBuffers) {
    expect_same_as_host([] {
        const GLenum none = GL_NONE;
        glDrawBuffers(1, &none);
        glReadBuffer(GL_NONE);
        make_framebuffer(make_texture(1, 1, nullptr));
        EXPECT_EQ(integer(GL_READ_BUFFER), GL_COLOR_ATTACHMENT0);
        glBindFramebuffer(GL_FRAMEBUFFER, 0);
        EXPECT_EQ(integer(GL_READ_BUFFER), GL_NONE);
        EXPECT_EQ(integer(GL_DRAW_BUFFER0), GL_NONE);
        clear_to(kRed);
        glReadBuffer(GL_BACK);
        EXPECT_EQ(pixel_at(0, 0), kBlank);
    });
}

/// llvmpipe on its own can crash, so there is nothing to compare with.
TEST(Pixels, NoColourCanBeReadWithoutAReadBuffer) {
    const Canvas canvas;
    const auto expect_reads_to_fail = [](GLenum error) {
        glReadBuffer(GL_NONE);
        auto pixel = kBlue;
        glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel.data());
        EXPECT_EQ(glGetError(), error);
        glReadnPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, 4, pixel.data());
        EXPECT_EQ(glGetError(), error);
        EXPECT_EQ(pixel, kBlue);
        make_texture(1, 1, nullptr);
        glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 0, 0, 1, 1, 0);
        EXPECT_EQ(glGetError(), error);
        glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 0, 0, 1, 1);
        EXPECT_EQ(glGetError(), error);
        glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA, 1, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
        glCopyTexSubImage3D(GL_TEXTURE_3D, 0, 0, 0, 0, 0, 0, 1, 1);
        EXPECT_EQ(glGetError(), error);
        integer(GL_IMPLEMENTATION_COLOR_READ_FORMAT);
        EXPECT_EQ(glGetError(), GL_INVALID_OPERATION);

        GLuint buffer = 0;
        glGenBuffers(1, &buffer);
        glBindBuffer(GL_PIXEL_PACK_BUFFER, buffer);
        glBufferData(GL_PIXEL_PACK_BUFFER, 4, nullptr, GL_STREAM_READ);
        glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, nullptr);
        EXPECT_EQ(glGetError(), error);
        glDeleteBuffers(1, &buffer);
    };
    expect_reads_to_fail(GL_INVALID_OPERATION);
    make_framebuffer(make_texture(1, 1, nullptr));
    expect_reads_to_fail(GL_INVALID_OPERATION);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 0, 0);
    expect_reads_to_fail(GL_INVALID_FRAMEBUFFER_OPERATION);
}

/// llvmpipe on its own gives sample 0, so there is nothing to compare with.
TEST(Pixels, AReadFromAMultisampledSurfaceResolves) {
    for (const auto& [red, alpha] :
         {std::pair(8, 8), std::pair(8, 0), std::pair(5, 0), std::pair(10, 2)}) {
        const Canvas canvas({.config = {EGL_SAMPLES, 4, EGL_RED_SIZE, red, EGL_ALPHA_SIZE, alpha}});
        use_program(kCoverShader, "out vec4 result; void main() { result = vec4(1); }");
        glDrawArrays(GL_TRIANGLES, 0, 3);
        glEnable(GL_SCISSOR_TEST);
        glScissor(0, 0, 1, 1);
        EXPECT_NEAR(pixel_at(7, 8)[0], 128, 70) << red << ' ' << alpha;

        glClear(GL_COLOR_BUFFER_BIT);
        EXPECT_EQ(pixel_at(0, 0)[0], 0);
        EXPECT_EQ(pixel_at(1, 1), kWhite);
        EXPECT_EQ(glGetError(), GL_NO_ERROR);
    }
}

}  // namespace
}  // namespace goldpipe::test
