#include "tests/protocol/raw_guest.h"

#include "transport/pipe/socket.h"

namespace goldpipe::test {

static Words command_for(const char* transport, Words words) {
    words.insert(words.begin(), {GOLDPIPE_PROGRAM, "run", "--transport", transport});
    words.insert(words.end(), {"--", "/bin/sh", "-c",
                               R"(echo "$GOLDPIPE_ADDRESS"; echo "$GOLDPIPE_TOKEN"; exec cat)"});
    return words;
}

RendererTest::RendererTest(const Words& options)
    : launcher(command_for(GetParam(), options)),
      address(Address::parse(launcher.read_line())),
      token(launcher.read_line()) {}

Descriptor RendererTest::connect_socket() const {
    Descriptor socket = connect_to(address, wire::kHandshakeTimeout);
    set_timeout(socket, {});
    return socket;
}

std::unique_ptr<client::Channel> RendererTest::connect(wire::Hello hello, bool wants_ring) {
    if (hello.process == wire::ProcessKey{}) hello.process.back() = ++processes_;
    if (hello.token == wire::Token{}) hello.token = wire::make_token(token);
    hello.features =
        wants_ring && address.transport == Transport::kSharedMemory ? wire::kRingFeature : 0;
    auto socket = std::make_unique<Descriptor>(connect_socket());
    auto pipe = wire::greet_host(*socket, hello);
    return std::make_unique<client::Channel>(client::Line{std::move(socket), std::move(pipe)});
}

std::unique_ptr<client::Channel> RendererTest::connect_with_context(int version, Op create) {
    auto stream = connect();
    client::Reply display = stream->request(Op::kDescribeDisplay);
    display.text();
    config = display.array<wire::ConfigValues>().at(0).front();

    const std::array<wire::Attribute, 1> attributes{{{EGL_CONTEXT_MAJOR_VERSION, version}}};
    stream->request(create, kContext, config, wire::Handle::kNone,
                    wire::Bytes(std::span(attributes)));
    stream->request(Op::kCreateSurface, kSurface, config, wire::Extent{4, 4}, 0);
    EXPECT_EQ(stream->request(Op::kTryMakeCurrent, wire::Binding{kContext, kSurface, kSurface})
                  .read<EGLint>(),
              EGL_SUCCESS);
    stream->send(Op::kClear, GL_COLOR_BUFFER_BIT);
    return stream;
}

void RendererTest::expect_cut_off(client::Channel& stream, const std::string& reason) {
    EXPECT_THROW(stream.drain(), PipeClosed);
    expect_serving_with_log(reason);
}

void RendererTest::expect_serving_with_log(const std::string& reason) {
    {
        const auto bystander = connect_with_context();
        bystander->send(Op::kClearColor, 1.0f, 0.0f, 0.0f, 1.0f);
        bystander->send(Op::kClear, GL_COLOR_BUFFER_BIT);
        EXPECT_EQ(first_pixel(*bystander), 0xff0000ff);
    }
    const Outcome outcome = launcher.finish();
    EXPECT_EQ(outcome.code, 0);
    EXPECT_EQ(outcome.errors,
              reason.empty() ? "" : "goldpipe: the renderer closed a connection: " + reason + '\n');
}

void use_green_program(client::Channel& stream) {
    constexpr GLuint kProgram = 1;
    stream.send(Op::kCreateProgram, kProgram);
    for (const auto& [type, source] :
         {std::pair(GL_VERTEX_SHADER,
                    "attribute vec4 p; void main() { gl_Position = p; gl_PointSize = 9.0; }"),
          std::pair(GL_FRAGMENT_SHADER, "void main() { gl_FragColor = vec4(0, 1, 0, 1); }")}) {
        const GLuint shader = type;
        stream.send(Op::kCreateShader, shader, type);
        stream.send(Op::kShaderSource, shader, 1, wire::Bytes(source, std::strlen(source) + 1));
        stream.send(Op::kCompileShader, shader);
        stream.send(Op::kAttachShader, kProgram, shader);
    }
    stream.send(Op::kLinkProgram, kProgram);
    stream.send(Op::kUseProgram, kProgram);
    ASSERT_EQ(gl_error(stream), GL_NO_ERROR);
}

std::uint32_t first_pixel(client::Channel& stream) {
    return stream.request(Op::kFetchPixels, wire::PixelRead{0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE})
        .array<std::uint32_t>()
        .at(0);
}

GLenum gl_error(client::Channel& stream) {
    return stream.request(Op::kGetError).read<GLenum>();
}

}  // namespace goldpipe::test
