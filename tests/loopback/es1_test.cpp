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
