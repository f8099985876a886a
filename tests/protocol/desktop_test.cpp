// In the compatibility profile the driver takes many numbers for addresses. None of a guest's may.
#include "tests/protocol/raw_guest.h"

namespace goldpipe::test {
namespace {

constexpr std::uint64_t kAddress = 0x10;
constexpr std::uint32_t kBlank = 0;

class Desktop : public RendererTest {
protected:
    const std::unique_ptr<client::Channel> stream =
        connect_with_context(1, Op::kCreateDesktopContext);
};

TEST_P(Desktop, AnOffsetWithNoBufferIsNotAnAddress) {
    const std::vector<std::function<void()>> calls{
        [&] { stream->send(Op::kDrawArraysIndirect, GL_POINTS, kAddress); },
        [&] { stream->send(Op::kMultiDrawArraysIndirect, GL_POINTS, kAddress, 1, 0); },
        [&] {
            message::MultiDraw(*stream, GL_POINTS, GL_UNSIGNED_INT, std::array{4}, std::array{0},
                               std::array{kAddress}, wire::Bytes());
        },
        [&] { stream->send(Op::kPolygonStipple, kAddress, wire::Bytes()); },
        [&] { stream->send(Op::kPixelMapfv, GL_PIXEL_MAP_R_TO_R, 4, kAddress, wire::Bytes()); },
        [&] {
            stream->send(Op::kDrawPixels, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, kAddress, wire::Bytes());
        },
        [&] { stream->request(Op::kGetPolygonStipple, kAddress); }};
    for (const auto& call : calls) {
        call();
        gl_error(*stream);
        EXPECT_EQ(first_pixel(*stream), kBlank);
    }
}

TEST_P(Desktop, ANamedArrayWithNoBufferIsNeverRead) {
    stream->send(Op::kVertexPointer, 4, GL_FLOAT, 0, kAddress);
    stream->send(Op::kFogCoordPointer, GL_FLOAT, 0, kAddress);
    stream->send(Op::kEnableClientState, GL_VERTEX_ARRAY);
    stream->send(Op::kEnable, GL_FOG_COORD_ARRAY);
    stream->send(Op::kPushClientAttrib, GL_CLIENT_ALL_ATTRIB_BITS);
    stream->send(Op::kDisableClientState, GL_VERTEX_ARRAY);
    stream->send(Op::kDrawArrays, GL_TRIANGLES, 0, 3);
    stream->send(Op::kPopClientAttrib);
    stream->send(Op::kDrawArrays, GL_TRIANGLES, 0, 3);
    stream->send(Op::kNewList, 1, GL_COMPILE_AND_EXECUTE);
    stream->send(Op::kDrawArrays, GL_TRIANGLES, 0, 3);
    stream->send(Op::kEndList);
    stream->send(Op::kCallList, 1);
    EXPECT_EQ(first_pixel(*stream), kBlank);
}

TEST_P(Desktop, NoDrawGoesIntoADisplayList) {
    stream->send(Op::kNewList, 1, GL_COMPILE);
    stream->send(Op::kDrawArrays, GL_TRIANGLES, 0, 3);
    stream->send(Op::kEndList);
    EXPECT_EQ(gl_error(*stream), GL_INVALID_OPERATION);
}

TEST_P(Desktop, InsideAPrimitiveAnyOtherCallIsRefused) {
    stream->send(Op::kBegin, GL_POINTS);
    EXPECT_TRUE(stream->request(Op::kGetIntegerv, GL_VIEWPORT).outcome().failed);
    stream->send(Op::kEnd);
    EXPECT_EQ(gl_error(*stream), GL_INVALID_OPERATION);
}

TEST_P(Desktop, AVertexOfTheWrongLengthEndsTheConnectionEvenInARun) {
    stream->send(Op::kBegin, GL_POINTS);
    stream->send(Op::kVertex2f, 0.0f, 0.0f);
    stream->send(Op::kVertex2f, 0.0f, 0.0f);
    stream->send(Op::kVertex3f, 0.0f, 0.0f);
    expect_cut_off(*stream, "Vertex3f: it is shorter than its arguments");
}

TEST_P(Desktop, AQueryWithNoKnownCountIsRefused) {
    EXPECT_TRUE(stream->request(Op::kGetIntegerv, GL_DEVICE_LUID_EXT).outcome().failed);
    EXPECT_EQ(gl_error(*stream), GL_INVALID_ENUM);
}

TEST_P(Desktop, WhatMesaTakesOnTrustIsChecked) {
    stream->send(Op::kMultiTexSubImage1DEXT, GL_TEXTURE0, GL_PROXY_TEXTURE_2D, 0, 0, 1, GL_RGBA,
                 GL_UNSIGNED_BYTE, std::uint64_t{0}, wire::Bytes());
    EXPECT_EQ(gl_error(*stream), GL_INVALID_ENUM);
    stream->send(Op::kBindTexture, GL_TEXTURE_2D, 3);
    stream->request(Op::kGetCompressedTextureImageEXT, 3, GL_TEXTURE_3D, 0, std::uint64_t{0});
    EXPECT_EQ(gl_error(*stream), GL_INVALID_OPERATION);
    stream->request(Op::kGetCompressedMultiTexImageEXT, GL_RGBA, GL_TEXTURE_2D, 0,
                    std::uint64_t{0});
    EXPECT_EQ(gl_error(*stream), GL_INVALID_OPERATION);
    stream->send(Op::kProgramLocalParameters4fvEXT, GL_VERTEX_PROGRAM_ARB, 0, -1, wire::Bytes());
    EXPECT_EQ(gl_error(*stream), GL_INVALID_VALUE);
    stream->send(Op::kNamedProgramLocalParameters4fvEXT, 0, GL_VERTEX_PROGRAM_ARB, 0, -1,
                 wire::Bytes());
    EXPECT_EQ(gl_error(*stream), GL_INVALID_VALUE);
    const std::array<std::byte, 4 * sizeof(GLfloat)> parameter{};
    stream->send(Op::kProgramLocalParameters4fvEXT, GL_RGBA, 0, 1,
                 wire::Bytes(std::span(parameter)));
    EXPECT_EQ(gl_error(*stream), GL_INVALID_ENUM);
    stream->request(Op::kGetInternalformati64v, GL_TEXTURE_2D, GL_RGBA8, GL_SAMPLES, INT_MIN);
    EXPECT_EQ(gl_error(*stream), GL_INVALID_VALUE);
    stream->send(Op::kMultiTexSubImage2DEXT, GL_TEXTURE0, GL_TEXTURE_2D, 2, 0, 0, 1, 1, GL_RGBA,
                 GL_UNSIGNED_BYTE, std::uint64_t{0}, wire::Bytes());
    EXPECT_EQ(gl_error(*stream), GL_INVALID_OPERATION);
    stream->send(Op::kProgramLocalParameter4fARB, GL_VERTEX_PROGRAM_ARB, ~0U, 0.0f, 0.0f, 0.0f,
                 0.0f);
    EXPECT_EQ(gl_error(*stream), GL_INVALID_VALUE);
    stream->send(Op::kProgramEnvParameters4fvEXT, GL_VERTEX_PROGRAM_ARB, 4, -1, wire::Bytes());
    EXPECT_EQ(gl_error(*stream), GL_INVALID_VALUE);
    stream->send(Op::kBindSamplers, 1, -1, wire::Bytes());
    EXPECT_EQ(gl_error(*stream), GL_INVALID_VALUE);
    stream->send(Op::kTexImage3D, GL_TEXTURE_3D, 1, GL_INTENSITY12, 3, 1 << 30, 3, 0, GL_RGBA,
                 GL_UNSIGNED_INT_10_10_10_2, std::uint64_t{0}, wire::Bytes());
    EXPECT_NE(gl_error(*stream), GL_NO_ERROR);
    stream->send(Op::kInvalidateTexSubImage, 3, INT_MAX, 0, 0, 0, 1, 1, 1);
    EXPECT_EQ(gl_error(*stream), GL_INVALID_VALUE);
    stream->send(Op::kInvalidateTexSubImage, 77, 0, 0, 0, 0, 1, 1, 1);
    EXPECT_EQ(gl_error(*stream), GL_INVALID_VALUE);
    stream->send(Op::kDeleteNamedStringARB, INT_MIN, wire::Bytes("/x", 2));
    EXPECT_EQ(gl_error(*stream), GL_INVALID_OPERATION);
}

TEST_P(Desktop, AStageWithNoSubroutinesTakesAnEmptyList) {
    stream->send(Op::kUniformSubroutinesuiv, GL_VERTEX_SHADER, 0, wire::Bytes());
    EXPECT_EQ(gl_error(*stream), GL_INVALID_OPERATION);
    use_green_program(*stream);
    stream->send(Op::kUniformSubroutinesuiv, GL_VERTEX_SHADER, 0, wire::Bytes());
    EXPECT_EQ(gl_error(*stream), GL_NO_ERROR);
}

TEST_P(Desktop, ARegionThatWasNeverSharedIsNoStore) {
    stream->send(Op::kBindBuffer, GL_ARRAY_BUFFER, 1);
    EXPECT_TRUE(message::StoreInRegion(*stream, GL_ARRAY_BUFFER, 4096,
                                       GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT, wire::RegionKey{7})
                    .failed);
    EXPECT_EQ(gl_error(*stream), GL_OUT_OF_MEMORY);
}

INSTANTIATE_TEST_SUITE_P(Protocol, Desktop, testing::Values("shm"));

}  // namespace
}  // namespace goldpipe::test
