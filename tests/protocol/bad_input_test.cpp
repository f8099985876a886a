// A guest that breaks the protocol loses its connection, with a reason, and nobody else notices.
#include "tests/protocol/raw_guest.h"
#include "transport/api/vertex_range.h"
#include "transport/pipe/socket.h"

namespace goldpipe::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr std::uint64_t kWildPointer = 0xdead0000;
constexpr std::uint32_t kGreen = 0xff00ff00;

TEST_P(RendererTest, AnUnknownOpcodeEndsTheConnection) {
    const auto stream = connect();
    stream->send(Op{70000});
    expect_cut_off(*stream, "unknown opcode 70000");
}

TEST_P(RendererTest, ACommandThatIsTooShortEndsTheConnection) {
    const auto stream = connect_with_context();
    stream->send(Op::kViewport, 0, 0, 1);
    expect_cut_off(*stream, "Viewport: it is shorter than its arguments");
}

TEST_P(RendererTest, ACommandThatIsTooLongEndsTheConnection) {
    const auto stream = connect_with_context();
    stream->send(Op::kFlush, 0);
    expect_cut_off(*stream, "Flush: it is longer than its arguments");
}

TEST_P(RendererTest, AnImageOfTheWrongLengthEndsTheConnection) {
    const auto stream = connect_with_context();
    stream->send(Op::kTexImage2D, GL_TEXTURE_2D, 0, GL_RGBA, 64, 64, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                 std::uint64_t{0}, wire::Bytes("abcd", 4));
    expect_cut_off(*stream, "TexImage2D: a payload has 4 bytes where the arguments call for 16384");
}

TEST_P(RendererTest, ALengthPastTheLimitIsRefusedWithoutWaitingForTheBytes) {
    const Descriptor socket = connect_socket();
    const auto pipe = wire::greet_host(socket, {.token = wire::make_token(token)});
    const wire::Header header{0, wire::kMaxBody + 4};
    send_all(socket, std::as_bytes(std::span(&header, 1)));
    EXPECT_THROW(pipe->readable(1), PipeClosed);
    expect_serving_with_log("a message's length, 1073741828, is over the limit of 1 GiB");
}

TEST_P(RendererTest, AnotherVersionIsRefusedWithBothNumbers) {
    const std::string reason = "the guest speaks protocol version 7 to 9, the host version 1";
    EXPECT_THAT([&] { connect({.oldest_version = 7, .newest_version = 9}); },
                ThrowsMessage<ProtocolError>(HasSubstr(reason)));
    expect_serving_with_log(reason);
}

TEST_P(RendererTest, OnlyTcpNeedsTheToken) {
    const auto connect_with_wrong_token = [&] { connect({.token = wire::make_token("guess")}); };
    if (address.transport != Transport::kTcp) {
        EXPECT_NO_THROW(connect_with_wrong_token());
        return expect_serving_with_log("");
    }
    EXPECT_EQ(address.location, "127.0.0.1");
    EXPECT_THAT(connect_with_wrong_token, ThrowsMessage<ProtocolError>(HasSubstr("token")));
    expect_serving_with_log("the token is missing or wrong");
}

TEST_P(RendererTest, AGuestThatStallsHoldsUpNobody) {
    const Descriptor silent = connect_socket();
    const auto waiting = connect();
    waiting->send(Op::kAwait, wire::Ticket{99});
    waiting->flush();
    expect_serving_with_log("");
}

TEST_P(RendererTest, AProcessCannotNameAnothersObjects) {
    const auto owner = connect_with_context();
    const auto stranger = connect();
    EXPECT_EQ(stranger->request(Op::kTryMakeCurrent, wire::Binding{kContext}).read<EGLint>(),
              EGL_BAD_CONTEXT);
    EXPECT_TRUE(stranger->request(Op::kGetError).outcome().failed);
    stranger->send(Op::kDestroy, kContext);
    stranger->drain();
    EXPECT_EQ(owner->request(Op::kTryMakeCurrent, wire::Binding{kContext}).read<EGLint>(),
              EGL_SUCCESS);
}

TEST_P(RendererTest, AContextIsRobustAndChecksItsCallsWhateverItAskedFor) {
    const auto stream = connect_with_context();
    constexpr wire::Handle kCareless{9};
    const std::array wishes{wire::Attribute{EGL_CONTEXT_MAJOR_VERSION, 3},
                            wire::Attribute{EGL_CONTEXT_OPENGL_NO_ERROR_KHR, EGL_TRUE}};
    if (message::CreateContext(*stream, kCareless, config, wire::Handle{}, wishes) == EGL_SUCCESS)
        stream->request(Op::kTryMakeCurrent, wire::Binding{kCareless, kSurface, kSurface});
    client::Reply reply = stream->request(Op::kGetIntegerv, GL_CONTEXT_FLAGS);
    EXPECT_EQ(reply.read<std::uint32_t>(), sizeof(GLint));
    EXPECT_EQ(reply.read<GLint>(), GL_CONTEXT_FLAG_ROBUST_ACCESS_BIT);
}

TEST_P(RendererTest, AFunctionThatTheContextLacksIsAnErrorAndNoCall) {
    const auto stream = connect_with_context();
    stream->send(Op::kBegin, GL_POINTS);
    stream->send(Op::kPushAttrib, GL_ALL_ATTRIB_BITS);
    EXPECT_EQ(gl_error(*stream), GL_INVALID_OPERATION);
    EXPECT_EQ(first_pixel(*stream), 0);
}

TEST_P(RendererTest, AColourBufferIsFoundOnlyByAllOfItsKey) {
    const auto anchor = connect();
    const wire::BufferKey key = message::AnchorBuffer(*anchor, {{4, 4}, PixelFormat::kRgba8888});
    const auto stranger = connect();
    EXPECT_EQ(message::OpenBuffer(*stranger, key).status, wire::BufferStatus::kGood);
    for (std::size_t place = 0; place < sizeof(key); ++place) {
        wire::BufferKey guess = key;
        writable_bytes_of(guess)[place] ^= std::byte{1};
        EXPECT_NE(message::OpenBuffer(*stranger, guess).status, wire::BufferStatus::kGood);
    }
}

TEST_P(RendererTest, NoNumberIsFollowedAsAPointer) {
    const auto stream = connect_with_context();
    use_green_program(*stream);
    stream->send(Op::kEnableVertexAttribArray, 0);
    stream->send(Op::kVertexAttribPointer, 0, 4, GL_FLOAT, 0, 0, kWildPointer);
    stream->send(Op::kDrawElements, GL_POINTS, 1, GL_UNSIGNED_INT, kWildPointer);
    EXPECT_EQ(first_pixel(*stream), 0);
    stream->send(Op::kDrawArrays, GL_POINTS, 0, 1);
    EXPECT_EQ(first_pixel(*stream), kGreen);

    // Deleting a buffer turns its arrays' offsets into pointers.
    stream->send(Op::kBindBuffer, GL_ARRAY_BUFFER, 1);
    stream->send(Op::kBufferData, GL_ARRAY_BUFFER, std::int64_t{16}, GL_STATIC_DRAW, wire::Bytes());
    stream->send(Op::kVertexAttribPointer, 0, 4, GL_FLOAT, 0, 0, std::uint64_t{4});
    stream->send(Op::kDrawArrays, GL_POINTS, 0, 0);
    stream->send(Op::kDeleteBuffers, 1, wire::Bytes("\1\0\0", 4));
    stream->send(Op::kDrawArrays, GL_POINTS, 0, 1);

    stream->send(Op::kTexImage2D, GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                 kWildPointer, wire::Bytes());
    EXPECT_EQ(gl_error(*stream), GL_NO_ERROR);
    stream->send(Op::kPackPixels, wire::PixelRead{0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE},
                 kWildPointer);
    EXPECT_EQ(gl_error(*stream), GL_INVALID_OPERATION);
    stream->send(Op::kDrawArraysIndirect, GL_POINTS, kWildPointer);
    EXPECT_EQ(gl_error(*stream), GL_INVALID_OPERATION);
    expect_serving_with_log("");
}

TEST_P(RendererTest, NoNumberIsFollowedAsAPointerUnderEs1) {
    const auto stream = connect_with_context(1);
    stream->send(Op::kVertexPointer, 4, GL_FLOAT, 0, kWildPointer);
    stream->send(Op::kDrawArrays, GL_POINTS, 0, 1);
    stream->send(Op::kEnable, GL_VERTEX_ARRAY);
    stream->send(Op::kDrawArrays, GL_POINTS, 0, 1);
    EXPECT_EQ(first_pixel(*stream), 0);
    expect_serving_with_log("");
}

TEST_P(RendererTest, AnIndexPastTheVerticesThatWereSentEndsTheConnection) {
    const auto stream = connect_with_context();
    use_green_program(*stream);
    stream->send(Op::kEnableVertexAttribArray, 0);
    const std::array<GLushort, 2> indices{0, 1};
    const std::array<wire::ClientArray, 1> arrays{};
    const std::array<GLfloat, 7> vertices{};
    stream->send(Op::kClientDraw, Draw{GL_POINTS, 2, GL_UNSIGNED_SHORT},
                 wire::Bytes(std::span(indices)), wire::Bytes(std::span(arrays)),
                 wire::Bytes(std::span(vertices)));
    expect_cut_off(*stream, "ClientDraw: an array is shorter than the draw needs");
}

TEST_P(RendererTest, AWritePastAMappingEndsTheConnection) {
    const auto stream = connect_with_context();
    stream->send(Op::kBindBuffer, GL_ARRAY_BUFFER, 1);
    stream->send(Op::kBufferData, GL_ARRAY_BUFFER, std::int64_t{16}, GL_STATIC_DRAW, wire::Bytes());
    stream->send(Op::kMapBufferRange, GL_ARRAY_BUFFER, std::int64_t{8}, std::int64_t{8},
                 GL_MAP_WRITE_BIT);
    stream->send(Op::kWriteMapping, GL_ARRAY_BUFFER, std::int64_t{5}, wire::Bytes("abcd", 4));
    expect_cut_off(*stream, "WriteMapping: it writes outside of what was mapped for writing");
}

TEST_P(RendererTest, AWriteThroughAMapForReadingEndsTheConnection) {
    const auto stream = connect_with_context();
    stream->send(Op::kWriteRange, GL_ARRAY_BUFFER, std::int64_t{0}, GL_MAP_READ_BIT,
                 wire::Bytes("abcd", 4));
    expect_cut_off(*stream, "WriteRange: it maps nothing for writing");
}

TEST_P(RendererTest, NewSurfacesBuffersAndTexturesHoldNothingOfTheRenderers) {
    const auto stream = connect_with_context();
    const std::vector<std::uint8_t> secret(64 * 64 * 4, 0x5a);
    const auto size = static_cast<std::int64_t>(secret.size());
    const auto expect_zeros = [](client::Reply reply) {
        EXPECT_THAT(reply.array<std::uint32_t>(),
                    testing::AllOf(testing::SizeIs(64 * 64), testing::Each(0)));
    };
    const auto leave_secrets_in_the_heap = [&] {
        stream->send(Op::kBindBuffer, GL_ARRAY_BUFFER, 1);
        stream->send(Op::kBufferData, GL_ARRAY_BUFFER, size, GL_STATIC_DRAW,
                     wire::Bytes(std::span(secret)));
        stream->send(Op::kBufferData, GL_ARRAY_BUFFER, std::int64_t{4}, GL_STATIC_DRAW,
                     wire::Bytes());
    };
    const wire::PixelRead everything{0, 0, 64, 64, GL_RGBA, GL_UNSIGNED_BYTE};

    leave_secrets_in_the_heap();
    stream->send(Op::kBufferData, GL_ARRAY_BUFFER, size, GL_STATIC_DRAW, wire::Bytes());
    expect_zeros(stream->request(Op::kFetchBuffer, GL_ARRAY_BUFFER, std::int64_t{0}, size));

    leave_secrets_in_the_heap();
    constexpr wire::Handle kFresh{9};
    stream->request(Op::kCreateSurface, kFresh, config, wire::Extent{64, 64}, 0);
    stream->send(Op::kMakeCurrent, wire::Binding{kContext, kFresh, kFresh});
    expect_zeros(stream->request(Op::kFetchPixels, everything));

    leave_secrets_in_the_heap();
    stream->send(Op::kBindTexture, GL_TEXTURE_2D, 1);
    stream->send(Op::kTexStorage2D, GL_TEXTURE_2D, 1, GL_RGBA8, 64, 64);
    stream->send(Op::kBindFramebuffer, GL_FRAMEBUFFER, 1);
    stream->send(Op::kFramebufferTexture2D, GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1,
                 0);
    expect_zeros(stream->request(Op::kFetchPixels, everything));

    leave_secrets_in_the_heap();
    const auto anchor = connect();
    const wire::BufferKey key = message::AnchorBuffer(*anchor, {{64, 64}, PixelFormat::kRgba8888});
    ASSERT_EQ(message::OpenBuffer(*stream, key).status, wire::BufferStatus::kGood);
    auto rows =
        stream->request(Op::kReadColourBuffer, key, Rect{0, 0, 64, 64}, wire::Revision::kUnknown);
    ASSERT_EQ(rows.read<wire::BufferStatus>(), wire::BufferStatus::kGood);
    static_cast<void>(rows.read<wire::Revision>());
    expect_zeros(rows);
}

INSTANTIATE_TEST_SUITE_P(Protocol, RendererTest, testing::Values("shm", "unix", "tcp"),
                         [](const auto& each) { return each.param; });

}  // namespace
}  // namespace goldpipe::test
