// A guest that changes its ring while the host is reading it.
#include <gmock/gmock.h>

#include <random>
#include <thread>

#include "tests/protocol/raw_guest.h"
#include "tests/support/seeds.h"
#include "transport/pipe/errors.h"
#include "transport/pipe/ring_pipe.h"
#include "transport/pipe/socket.h"

namespace goldpipe::test {
namespace {

constexpr int kConnections = 150;
constexpr int kBatches = 50;
constexpr std::array<std::uint32_t, 8> kValues{0, 1, 4, 12, 0x1000, 0x7ffffffc, 0x80000000, ~0U};

class Rewriting : public RendererTest {
protected:
    void send_while_rewriting(unsigned seed) {
        auto socket = std::make_unique<Descriptor>(connect_socket());
        send_all(*socket, bytes_of(wire::Hello{.features = wire::kRingFeature,
                                               .process = {1, std::uint8_t(seed)}}));
        wire::Welcome welcome;
        Descriptor file;
        receive_all(*socket, writable_bytes_of(welcome), &file);
        const Descriptor& doorbell = *socket;
        auto pipe = std::make_unique<RingPipe>(RingPipe::Side::kGuest, file, *socket);
        client::Channel stream({std::move(socket), std::move(pipe)});

        make_context(stream);
        // If a length has grown, the host waits for the rest of a message that has none.
        set_timeout(doorbell, std::chrono::milliseconds(20));

        const RingMemory memory(file);
        const std::jthread vandal(
            [&](const std::stop_token& stop) { vandalise(memory, seed, stop); });
        try {
            for (int batch = 0; batch < kBatches; ++batch) send_batch(stream);
            gl_error(stream);
        } catch (const std::runtime_error&) {
            return;  // The host has cut it off, as the log is to show.
        }
    }

    void make_context(client::Channel& stream) const {
        const std::array<wire::Attribute, 1> attributes{{{EGL_CONTEXT_MAJOR_VERSION, 3}}};
        stream.request(Op::kCreateContext, kContext, config, wire::Handle::kNone,
                       wire::Bytes(std::span(attributes)));
        EXPECT_EQ(stream.request(Op::kTryMakeCurrent, wire::Binding{kContext}).read<EGLint>(),
                  EGL_SUCCESS);
        stream.send(Op::kBindBuffer, GL_ARRAY_BUFFER, 1);
        stream.send(Op::kBindTexture, GL_TEXTURE_2D, 1);
        stream.send(Op::kCreateShader, 1, GL_VERTEX_SHADER);
        // However slow the host is to make it, it is then ready to read what gets rewritten.
        EXPECT_EQ(gl_error(stream), GL_NO_ERROR);
    }

    /// Calls whose lengths and counts the host has to check, and then use.
    static void send_batch(client::Channel& stream) {
        const std::array<std::uint32_t, 16> words{2, 3, 4, 5};
        const wire::Bytes data{std::span(words)};
        for (int i = 0; i < 20; ++i) {
            stream.send(Op::kBufferData, GL_ARRAY_BUFFER, std::int64_t{64}, GL_STATIC_DRAW, data);
            stream.send(Op::kTexImage2D, GL_TEXTURE_2D, 0, GL_RGBA, 4, 4, 0, GL_RGBA,
                        GL_UNSIGNED_BYTE, std::uint64_t{0}, data);
            stream.send(Op::kShaderSource, 1, 2, wire::Bytes("void main()\0{}", 15));
            stream.send(Op::kDeleteBuffers, 16, data);
        }
        stream.flush();
        std::this_thread::yield();
    }

    /// Each word that it spoils is put back, so a check may pass and the use that follows see
    /// worse.
    static void vandalise(const RingMemory& memory, unsigned seed, const std::stop_token& stop) {
        std::minstd_rand random(seed);
        auto& control = *reinterpret_cast<RingControl*>(memory.control.bytes().data());
        auto* const words = reinterpret_cast<std::uint32_t*>(memory.commands.bytes().data());
        while (!stop.stop_requested()) {
            const std::uint32_t read = control.read;
            const std::uint32_t unread = control.written - read;
            if (unread < 4 || unread > kCommandRing.capacity) continue;
            std::uint32_t* const word =
                seed % 4 == 0 && random() % 1000 == 0
                    ? reinterpret_cast<std::uint32_t*>(seed % 8 == 0 ? &control.origin
                                                                     : &control.written)
                    : &words[(read - control.origin + random() % unread) % kCommandRing.capacity /
                             4];
            const std::uint32_t good =
                __atomic_exchange_n(word, kValues[random() % kValues.size()], __ATOMIC_SEQ_CST);
            std::this_thread::yield();
            __atomic_store_n(word, good, __ATOMIC_SEQ_CST);
        }
    }
};

TEST_P(Rewriting, CostsTheGuestItsStreamAndNothingElse) {
    // The same, in the moves of tests/fuzz/ring.cpp: a header, its position, and a change of
    // length.
    offer_seed("ring",
               bytes_of(std::array<std::uint32_t, 10>{10, 1, 11, 8, 0, 16, 11, ~0U, 0, 24}));

    const auto bystander = connect_with_context();
    use_green_program(*bystander);
    for (int seed = 1; seed <= kConnections; ++seed) send_while_rewriting(seed);

    bystander->send(Op::kDrawArrays, GL_POINTS, 0, 1);
    EXPECT_EQ(first_pixel(*bystander), 0xff00ff00);
    const Outcome outcome = launcher.finish();
    EXPECT_THAT(outcome.errors, testing::HasSubstr("the renderer closed a connection"));
    EXPECT_THAT(outcome.errors,
                testing::Not(testing::ContainsRegex("was killed|exited with|Sanitizer")));
}

INSTANTIATE_TEST_SUITE_P(Protocol, Rewriting, testing::Values("shm"));

}  // namespace
}  // namespace goldpipe::test
