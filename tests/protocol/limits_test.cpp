// A guest at each of its limits: what it is told, what is logged, and that it can go on.
#include <gmock/gmock.h>

#include "tests/protocol/raw_guest.h"
#include "transport/pipe/errors.h"
#include "transport/pipe/socket.h"

namespace goldpipe::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr std::int64_t kMebibyte = 1 << 20;

class Limits : public RendererTest {
protected:
    Limits()
        : RendererTest({"--max-gpu-memory", "8", "--max-objects", "20", "--max-contexts", "2",
                        "--max-streams", "3", "--max-message", "1"}) {}

    void expect_logged(const std::string& limit) {
        EXPECT_THAT(launcher.finish().errors, HasSubstr("the limit of " + limit));
    }

    static GLenum store(client::Channel& stream, GLuint buffer, std::int64_t size,
                        wire::Bytes data = {}) {
        stream.send(Op::kBindBuffer, GL_ARRAY_BUFFER, buffer);
        stream.send(Op::kBufferData, GL_ARRAY_BUFFER, size, GL_STATIC_DRAW, data);
        return gl_error(stream);
    }

    static void remove(client::Channel& stream, GLuint buffer) {
        stream.send(Op::kDeleteBuffers, 1, wire::Bytes(std::span(&buffer, 1)));
    }

    EGLint add_context(client::Channel& stream, std::uint32_t handle) const {
        const std::array<wire::Attribute, 1> attributes{{{EGL_CONTEXT_MAJOR_VERSION, 2}}};
        return stream
            .request(Op::kCreateContext, handle, config, wire::Handle::kNone,
                     wire::Bytes(std::span(attributes)))
            .read<EGLint>();
    }
};

TEST_P(Limits, GpuMemoryIsSharedByAllOfAGuestsProcessesAndComesBack) {
    const auto one = connect_with_context();
    const auto other = connect_with_context();
    EXPECT_EQ(store(*one, 1, 5 * kMebibyte), GL_NO_ERROR);
    EXPECT_EQ(store(*one, 1, 6 * kMebibyte), GL_NO_ERROR) << "new storage replaces the old";
    EXPECT_EQ(store(*other, 1, 5 * kMebibyte), GL_OUT_OF_MEMORY);

    other->send(Op::kBindTexture, GL_TEXTURE_2D, 1);
    other->send(Op::kTexStorage2D, GL_TEXTURE_2D, 1, GL_RGBA8, 1024, 1024);
    EXPECT_EQ(gl_error(*other), GL_OUT_OF_MEMORY);
    EXPECT_EQ(
        other->request(Op::kCreateSurface, 9, config, wire::Extent{2048, 2048}, 0).read<EGLint>(),
        EGL_BAD_ALLOC);

    remove(*one, 1);
    one->drain();
    EXPECT_EQ(store(*other, 1, 5 * kMebibyte), GL_NO_ERROR);
    expect_logged("8 MiB of GPU memory (--max-gpu-memory)");
}

TEST_P(Limits, ObjectsAreCounted) {
    const auto stream = connect_with_context();
    GLuint made = 0;
    while (made < 30 && store(*stream, made + 1, 4) == GL_NO_ERROR) ++made;
    EXPECT_THAT(made, testing::AllOf(testing::Ge(18), testing::Le(20)));
    remove(*stream, 1);
    EXPECT_EQ(store(*stream, 100, 4), GL_NO_ERROR);
    expect_logged("20 objects (--max-objects)");
}

TEST_P(Limits, ContextsAreCounted) {
    const auto stream = connect_with_context();
    EXPECT_EQ(add_context(*stream, 10), EGL_SUCCESS);
    EXPECT_EQ(add_context(*stream, 11), EGL_BAD_ALLOC);
    stream->send(Op::kDestroy, 10);
    EXPECT_EQ(add_context(*stream, 11), EGL_SUCCESS);
    expect_logged("2 contexts (--max-contexts)");
}

TEST_P(Limits, AStreamTooManyIsToldWhy) {
    const std::array streams{connect(), connect(), connect()};
    EXPECT_THAT([this] { connect(); },
                ThrowsMessage<ProtocolError>(HasSubstr("3 streams (--max-streams)")));
    expect_logged("3 streams");
}

TEST_P(Limits, ACallThatIsTooLargeFailsAlone) {
    const auto stream = connect_with_context();
    const std::string data(kMebibyte, 'x');
    EXPECT_EQ(store(*stream, 1, kMebibyte, wire::Bytes(data)), GL_OUT_OF_MEMORY);
    EXPECT_EQ(store(*stream, 1, 1000, {data.data(), 1000}), GL_NO_ERROR);
    expect_logged("1 MiB in one message (--max-message)");
}

TEST_P(Limits, AGuestCannotFillTheLog) {
    const auto stream = connect_with_context();
    for (int i = 0; i < 5000; ++i) stream->send(Op::kBindBuffer, GL_ARRAY_BUFFER, i + 1);
    stream->drain();
    EXPECT_LT(std::ranges::count(launcher.finish().errors, '\n'), 200);
}

class Impatient : public RendererTest {
protected:
    Impatient() : RendererTest({"--handshake-timeout", "50"}) {}
};

TEST_P(Impatient, ACallerThatNeverFinishesItsHelloIsDropped) {
    const Descriptor socket = connect_socket();
    set_timeout(socket, {});
    send_all(socket, bytes_of(wire::kMagic));
    std::byte answer{};
    EXPECT_THROW(receive_all(socket, {&answer, 1}), PipeClosed);
    EXPECT_THAT(launcher.finish().errors, HasSubstr("50 ms (--handshake-timeout)"));
}

INSTANTIATE_TEST_SUITE_P(Protocol, Limits, testing::Values("shm"));
INSTANTIATE_TEST_SUITE_P(Protocol, Impatient, testing::Values("tcp"));

}  // namespace
}  // namespace goldpipe::test
