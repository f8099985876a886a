// Stages and results that are read ahead, as a hostile guest would use them.
#include <gmock/gmock.h>

#include "tests/protocol/raw_guest.h"
#include "transport/pipe/socket.h"

namespace goldpipe::test {
namespace {

constexpr std::uint32_t kSize = 1 << 20;

class Stages : public RendererTest {
protected:
    Stages() : RendererTest({"--max-gpu-memory", "64"}) {}

    /// Empty if the host has no room.
    std::optional<wire::RegionKey> share(std::uint64_t size) {
        client::Channel& anchor = *anchors.emplace_back(connect({}, false));
        const auto [has_room, key] = message::ShareStage(anchor, size);
        if (!has_room) return std::nullopt;
        std::byte wish{};
        Descriptor file;
        send_all(anchor.lifeline(), {&wish, 1});
        receive_all(anchor.lifeline(), {&wish, 1}, &file);
        memory.emplace(size, file);
        return key;
    }

    /// Whether the host has written the serial.
    bool read_ahead(GLuint buffer, std::int64_t offset, std::int64_t length, wire::RegionKey key) {
        message::ReadAhead(*stream, buffer, offset, length, key, ++serial);
        message::Settle(*stream);
        EXPECT_EQ(gl_error(*stream), GL_NO_ERROR);
        return std::memcmp(memory->bytes().data(), &serial, sizeof(serial)) == 0;
    }

    std::unique_ptr<client::Channel> stream = connect_with_context(3, Op::kCreateDesktopContext);
    std::vector<std::unique_ptr<client::Channel>> anchors;
    std::optional<Mapping> memory;
    std::uint64_t serial = 0;
};

TEST_P(Stages, HaveASixteenthOfTheQuotaBesideIt) {
    EXPECT_TRUE(share(3 * kSize));
    EXPECT_FALSE(share(2 * kSize));
    stream->send(Op::kBindBuffer, GL_ARRAY_BUFFER, 1);
    stream->send(Op::kBufferData, GL_ARRAY_BUFFER, std::int64_t{63} * kSize, GL_STATIC_DRAW,
                 wire::Bytes());
    EXPECT_EQ(gl_error(*stream), GL_NO_ERROR);
    EXPECT_EQ(launcher.finish().errors, "");
}

TEST_P(Stages, ACommandThereIsCheckedLikeAnyOther) {
    ASSERT_TRUE(message::UseStage(*stream, share(kSize).value()));
    constexpr auto kOpcode = static_cast<std::uint32_t>(Op::kEnable);
    message::Staged(*stream, kOpcode, kSize - 4, 4);
    EXPECT_EQ(gl_error(*stream), GL_INVALID_ENUM);
    message::Staged(*stream, kOpcode, 0, 8);
    expect_cut_off(*stream, "Staged: Enable: it is longer than its arguments");
}

TEST_P(Stages, ACommandMayNotReachPastIt) {
    ASSERT_TRUE(message::UseStage(*stream, share(kSize).value()));
    message::Staged(*stream, static_cast<std::uint32_t>(Op::kEnable), ~0U - 3, 4);
    expect_cut_off(*stream, "Staged: its body is not a part of the stage");
}

TEST_P(Stages, ACommandThereMayNotTakeItAway) {
    ASSERT_TRUE(message::UseStage(*stream, share(kSize).value()));
    message::Staged(*stream, static_cast<std::uint32_t>(Op::kStaged), 0, 12);
    expect_cut_off(*stream, "Staged: Staged: it has no place in a stage");
}

TEST_P(Stages, OnlyWhatFitsBothTheBufferAndTheRegionIsReadAhead) {
    const wire::RegionKey key = share(kSize).value();
    const std::vector<std::byte> contents(2 * kSize, std::byte{7});
    stream->send(Op::kBindBuffer, GL_ARRAY_BUFFER, 1);
    stream->send(Op::kBufferData, GL_ARRAY_BUFFER, std::int64_t{2} * kSize, GL_STREAM_READ,
                 wire::Bytes(std::span(contents)));
    EXPECT_FALSE(read_ahead(1, 0, kSize, key));
    EXPECT_FALSE(read_ahead(1, 2 * kSize - 4, 8, key));
    EXPECT_FALSE(read_ahead(2, 0, 8, key));
    EXPECT_FALSE(read_ahead(1, 0, 8, wire::RegionKey{1}));
    EXPECT_EQ(std::ranges::count(memory->bytes(), std::byte{0}), kSize);
    EXPECT_TRUE(read_ahead(1, 5, 8, key));
    EXPECT_EQ(std::ranges::count(memory->bytes(), std::byte{7}), 8);
}

TEST_P(Stages, APollLeavesNoErrorAndWritesToNoQueryBuffer) {
    const GLuint query = 1;
    stream->send(Op::kBeginQuery, GL_SAMPLES_PASSED, query);
    stream->send(Op::kEndQuery, GL_SAMPLES_PASSED);
    stream->request(Op::kFinish);
    const auto poll = [this] {
        message::PollQueries(*stream, std::array{1U, 2U});
        stream->flush();
        return feed::PollQueries(*stream);
    };
    using Result = wire::QueryResult;
    EXPECT_THAT(poll(),
                testing::ElementsAre(testing::Field(&Result::state, Result::State::kThere),
                                     testing::Field(&Result::state, Result::State::kUnknown)));
    stream->send(Op::kBindBuffer, GL_QUERY_BUFFER, 1);
    EXPECT_THAT(poll(), testing::IsEmpty());
    EXPECT_EQ(gl_error(*stream), GL_NO_ERROR);
}

INSTANTIATE_TEST_SUITE_P(Protocol, Stages, testing::Values("shm"));

}  // namespace
}  // namespace goldpipe::test
