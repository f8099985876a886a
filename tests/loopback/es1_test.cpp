#include "tests/loopback/comparison.h"
#include "tests/loopback/guarded.h"

namespace goldpipe::test {
namespace {

constexpr GLfixed kOne = 0x10000;

void expect_same_under_es1(const std::function<void(Notes&)>& script) {
    expect_same_as_host(script, {.version = 1});
}

TEST(Es1, FixedPointArraysAndCallsDraw) {
    const Guarded<GLfixed> corners{0, 0, kOne, 0, 0, kOne, kOne, kOne};
    const Guarded<Pixel> colours{kGreen, kGreen, kGreen, kGreen};
    expect_same_under_es1([&](Notes&) {
        glClearColorx(kOne, 0, 0, kOne);
        glClear(GL_COLOR_BUFFER_BIT);
        glTranslatex(-kOne, -kOne, 0);
        glVertexPointer(2, GL_FIXED, 0, corners.data());
        glColorPointer(4, GL_UNSIGNED_BYTE, 0, colours.data());
        glEnableClientState(GL_VERTEX_ARRAY);
        glEnableClientState(GL_COLOR_ARRAY);
        glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
        EXPECT_EQ(pixel_at(4, 4), kGreen);
        EXPECT_EQ(pixel_at(12, 12), kRed);

        const Guarded<GLfixed> matrix(16);
        glGetFixedv(GL_MODELVIEW_MATRIX, matrix.data());
        EXPECT_EQ(matrix.values[12], -kOne);
    });
}

TEST(Es1, EachTextureUnitHasItsOwnCoordinates) {
    const std::array texels{kRed, kWhite};
    const Guarded<GLbyte> left{0, 0, 0, 0, 0, 0, 0, 0};
    const Guarded<GLfloat> right{0.75f, 0, 0.75f, 0, 0.75f, 0, 0.75f, 0};
    expect_same_under_es1([&](Notes&) {
        make_buffer(GL_ARRAY_BUFFER, sizeof(kQuad), kQuad.data());
        glVertexPointer(2, GL_FLOAT, 0, nullptr);
        glEnableClientState(GL_VERTEX_ARRAY);
        glBindBuffer(GL_ARRAY_BUFFER, 0);
        for (const GLenum unit : {GL_TEXTURE1, GL_TEXTURE0}) {
            glActiveTexture(unit);
            glClientActiveTexture(unit);
            make_texture(2, 1, texels.data());
            glEnable(GL_TEXTURE_2D);
            glEnableClientState(GL_TEXTURE_COORD_ARRAY);
            glTexCoordPointer(2, GL_FLOAT, 0, right.data());
        }
        glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
        EXPECT_EQ(pixel_at(8, 8), kWhite);

        glClientActiveTexture(GL_TEXTURE1);
        glTexCoordPointer(2, GL_BYTE, 0, left.data());
        glDrawElements(GL_TRIANGLE_STRIP, 4, GL_UNSIGNED_BYTE,
                       std::array<GLubyte, 4>{0, 1, 2, 3}.data());
        EXPECT_EQ(pixel_at(8, 8), kRed);
        void* pointer = nullptr;
        glGetPointerv(GL_TEXTURE_COORD_ARRAY_POINTER, &pointer);
        EXPECT_EQ(pointer, left.data());
    });
}

TEST(Es1, LightingReadsEachParametersOwnCount) {
    const Guarded<GLfloat> colour{0, 0, 1, 1};
    const Guarded<GLfloat> direction{0, 0, -1};
    const Guarded<GLfloat> exponent{2};
    const Guarded<GLshort> normals{0, 0, 32767, 0, 0, 32767, 0, 0, 32767, 0, 0, 32767};
    expect_same_under_es1([&](Notes&) {
        glEnable(GL_LIGHTING);
        glEnable(GL_LIGHT0);
        glMaterialfv(GL_FRONT_AND_BACK, GL_AMBIENT_AND_DIFFUSE, colour.data());
        glLightfv(GL_LIGHT0, GL_SPOT_DIRECTION, direction.data());
        glLightfv(GL_LIGHT0, GL_SPOT_EXPONENT, exponent.data());
        glVertexPointer(2, GL_FLOAT, 0, kQuad.data());
        glNormalPointer(GL_SHORT, 0, normals.data());
        glEnableClientState(GL_VERTEX_ARRAY);
        glEnableClientState(GL_NORMAL_ARRAY);
        glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
        EXPECT_EQ(pixel_at(8, 8), kBlue);

        const Guarded<GLfloat> answer(3);
        glGetLightfv(GL_LIGHT0, GL_SPOT_DIRECTION, answer.data());
        EXPECT_EQ(answer.values[2], -1);
    });
}

TEST(Es1, ArraysThatThePipelineIgnoresAreNotRead) {
    const Guarded<GLfloat> none(0);
    expect_same_under_es1([&](Notes&) {
        glVertexPointer(2, GL_FLOAT, 0, kQuad.data());
        glNormalPointer(GL_FLOAT, 0, none.data());
        glTexCoordPointer(2, GL_FLOAT, 0, none.data());
        for (const GLenum array : {GL_VERTEX_ARRAY, GL_NORMAL_ARRAY, GL_TEXTURE_COORD_ARRAY})
            glEnableClientState(array);
        glEnable(GL_TEXTURE_2D);
        glDisable(GL_TEXTURE_2D);
        glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
        EXPECT_EQ(pixel_at(8, 8), kWhite);
    });
}

TEST(Es1, PointSizesComeFromTheirArray) {
    const Guarded<GLfloat> centre{0, 0};
    const Guarded<GLfloat> size{6};
    expect_same_under_es1([&](Notes&) {
        glVertexPointer(2, GL_FLOAT, 0, centre.data());
        extension<void (*)(GLenum, GLsizei, const void*)>("glPointSizePointerOES")(GL_FLOAT, 0,
                                                                                   size.data());
        glEnableClientState(GL_VERTEX_ARRAY);
        glEnableClientState(GL_POINT_SIZE_ARRAY_OES);
        glDrawArrays(GL_POINTS, 0, 1);
        EXPECT_EQ(pixel_at(10, 10), kWhite);
        EXPECT_EQ(pixel_at(12, 12), kBlank);
    });
}

TEST(Es1, DrawTextureDrawsIntoAFramebufferObject) {
    expect_same_under_es1([](Notes&) {
        const GLuint target = make_texture(4, 4, nullptr);
        extension<PFNGLBINDFRAMEBUFFEROESPROC>("glBindFramebufferOES")(
            GL_FRAMEBUFFER,
            generate(extension<PFNGLGENFRAMEBUFFERSOESPROC>("glGenFramebuffersOES")));
        extension<PFNGLFRAMEBUFFERTEXTURE2DOESPROC>("glFramebufferTexture2DOES")(
            GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, target, 0);

        make_texture(2, 1, std::array{kRed, kGreen}.data());
        glEnable(GL_TEXTURE_2D);
        glTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_CROP_RECT_OES,
                         Guarded<GLint>{1, 0, 1, 1}.data());
        extension<PFNGLDRAWTEXSVOESPROC>("glDrawTexsvOES")(Guarded<GLshort>{0, 0, 0, 4, 4}.data());
        EXPECT_EQ(pixel_at(2, 2), kGreen);
    });
}

TEST(Es1, FixedPointArraysAndPointSizesComeFromBuffers) {
    constexpr std::array<GLfixed, 9> kPoints{9,        9,        9,        -kOne / 2, -kOne / 2,
                                             2 * kOne, kOne / 2, kOne / 2, 6 * kOne};
    expect_same_under_es1([&](Notes& notes) {
        const GLuint buffer = make_buffer(GL_ARRAY_BUFFER, sizeof(kPoints), kPoints.data());
        glVertexPointer(2, GL_FIXED, 12, nullptr);
        extension<void (*)(GLenum, GLsizei, const void*)>("glPointSizePointerOES")(
            GL_FIXED, 12, reinterpret_cast<const void*>(8));
        glEnableClientState(GL_VERTEX_ARRAY);
        glEnableClientState(GL_POINT_SIZE_ARRAY_OES);
        make_buffer(GL_ELEMENT_ARRAY_BUFFER, 2, "\2\1");
        glDrawElements(GL_POINTS, 2, GL_UNSIGNED_BYTE, nullptr);
        EXPECT_EQ(pixel_at(14, 14), kWhite);
        EXPECT_EQ(pixel_at(4, 4), kWhite);
        EXPECT_EQ(pixel_at(6, 6), kBlank);
        EXPECT_EQ(integer(GL_VERTEX_ARRAY_TYPE), GL_FIXED);
        EXPECT_EQ(integer(GL_VERTEX_ARRAY_BUFFER_BINDING), buffer);
        notes.add("size", integer(GL_POINT_SIZE));
    });
}

TEST(Es1, PalettedTexturesAreDecoded) {
    std::array<Pixel, 17> image{kRed, kGreen};
    image.back() = {0x10, 0x00};  // Two texels of level 0, and one of level 1.
    expect_same_under_es1([&](Notes&) {
        make_texture(1, 1, nullptr);
        glCompressedTexImage2D(GL_TEXTURE_2D, -1, GL_PALETTE4_RGBA8_OES, 2, 1, 0, 65, image.data());
        EXPECT_EQ(glGetError(), GL_INVALID_VALUE);
        glCompressedTexImage2D(GL_TEXTURE_2D, -1, GL_PALETTE4_RGBA8_OES, 2, 1, 0, 66, image.data());
        glEnable(GL_TEXTURE_2D);
        glTexParameteriv(GL_TEXTURE_2D, GL_TEXTURE_CROP_RECT_OES, std::array{0, 0, 2, 1}.data());
        extension<PFNGLDRAWTEXIOESPROC>("glDrawTexiOES")(0, 0, 0, 16, 16);
        EXPECT_EQ(pixel_at(2, 2), kGreen);
        EXPECT_EQ(pixel_at(14, 2), kRed);
    });
}

TEST(Es1, DesktopGlsNamesAreRefused) {
    expect_same_under_es1([](Notes&) {
        const auto expect = [](GLenum error) { EXPECT_EQ(glGetError(), error); };
        glEnable(GL_LINE_STIPPLE), expect(GL_INVALID_ENUM);
        glBindTexture(GL_TEXTURE_1D, 0), expect(GL_INVALID_ENUM);
        glDrawArrays(GL_QUADS, 0, 4), expect(GL_INVALID_ENUM);
        glVertexPointer(2, GL_INT, 0, nullptr), expect(GL_INVALID_ENUM);
        glColorPointer(3, GL_FLOAT, 0, nullptr), expect(GL_INVALID_VALUE);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP), expect(GL_INVALID_ENUM);
        integer(GL_MAX_LIST_NESTING), expect(GL_INVALID_ENUM);
    });
}

TEST(Es1, BuffersCanBeMapped) {
    expect_same_under_es1([](Notes&) {
        std::array corners = kQuad;
        corners.back() = -1;
        make_buffer(GL_ARRAY_BUFFER, sizeof(corners), corners.data());
        void* const mapping =
            extension<PFNGLMAPBUFFEROESPROC>("glMapBufferOES")(GL_ARRAY_BUFFER, GL_WRITE_ONLY_OES);
        static_cast<GLfloat*>(mapping)[7] = 1;
        extension<PFNGLUNMAPBUFFEROESPROC>("glUnmapBufferOES")(GL_ARRAY_BUFFER);
        glVertexPointer(2, GL_FLOAT, 0, nullptr);
        glEnableClientState(GL_VERTEX_ARRAY);
        glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
        EXPECT_EQ(pixel_at(14, 14), kWhite);
    });
}

}  // namespace
}  // namespace goldpipe::test
