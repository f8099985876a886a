// The pipes, and messages through them.
#include <random>
#include <thread>

#include "tests/unit/pipe_pair.h"
#include "tests/unit/property.h"
#include "transport/guest/pacer.h"
#include "transport/pipe/socket.h"
#include "transport/wire/reader.h"
#include "transport/wire/writer.h"

namespace goldpipe::test {
namespace {

class Pipes : public testing::TestWithParam<bool> {
protected:
    PipePair pipes{GetParam()};
    wire::Writer writer{*pipes.guest};
    wire::Reader reader{*pipes.host};
};

std::span<const std::byte> noise(std::size_t offset, std::size_t size) {
    static const std::vector<std::byte> bytes = [] {
        std::vector<std::byte> all(12 << 20);
        std::minstd_rand random;
        for (std::byte& each : all) each = static_cast<std::byte>(random() >> 8);
        return all;
    }();
    return std::span(bytes).subspan(offset, size);
}

TEST_P(Pipes, FieldsAreLittleEndianAndPaddedToFourBytes) {
    writer.message(0x0102, std::uint8_t{7}, std::int64_t{-2}, wire::Bytes("abcde", 5),
                   wire::Bytes());
    writer.flush();
    const std::span<const std::byte> bytes = reader.take(36);
    EXPECT_EQ(std::string(reinterpret_cast<const char*>(bytes.data()), bytes.size()),
              std::string("\2\1\0\0"
                          "\34\0\0\0"
                          "\7\0\0\0"
                          "\xfe\xff\xff\xff\xff\xff\xff\xff"
                          "\5\0\0\0abcde\0\0\0"
                          "\xff\xff\xff\xff",
                          36));
}

/// One pair of pipes serves every case, so that the ring wraps at all kinds of places.
TEST_P(Pipes, MessagesOfAnySizeArriveWholeAndInOrder) {
    expect_property([&] {
        std::vector<std::pair<std::size_t, bool>> messages(pick(1, 12));
        for (auto& [size, flushes] : messages) {
            const std::array<std::size_t, 5> near{12, 16 << 10, Pipe::kMaxWindow, 5 << 20, 100'000};
            size = near[pick(0, 11) / 2 % 5 * pick(0, 1)] - pick(0, 12);
            flushes = *rc::gen::arbitrary<bool>();
        }
        const std::jthread sender([&] {
            for (std::uint32_t i = 0; i < messages.size(); ++i) {
                writer.message(i, wire::Bytes(noise(i, messages[i].first)));
                if (messages[i].second) writer.flush();
            }
            writer.flush();
        });

        bool all_match = true;  // Not asserted at once, or the sender would wait for ever.
        for (std::uint32_t i = 0; i < messages.size(); ++i) {
            const std::size_t size = messages[i].first;
            const wire::Header header = reader.header();
            const std::span<const std::byte> body = reader.take(header.size);
            all_match = all_match && header.tag == i && header.size == 4 + wire::padded(size) &&
                        std::memcmp(body.data() + 4, noise(i, size).data(), size) == 0;
        }
        RC_ASSERT(all_match);
    });
    EXPECT_EQ(reader.bytes_received(), writer.bytes_sent());
}

TEST_P(Pipes, MessagesCanBeTakenBackUntilTheyAreSent) {
    for (const std::uint32_t tag : {1, 2, 3, 4}) writer.message(tag);
    EXPECT_TRUE(writer.retract(3 * sizeof(wire::Header)));
    EXPECT_TRUE(writer.move_back(2 * sizeof(wire::Header), 0));
    writer.flush();
    writer.message(5);
    EXPECT_FALSE(writer.retract(sizeof(wire::Header)));
    EXPECT_FALSE(writer.move_back(2 * sizeof(wire::Header), sizeof(wire::Header)));
    writer.flush();
    for (const std::uint32_t tag : {3, 2, 5}) EXPECT_EQ(reader.header().tag, tag);
}

TEST(Ring, EndsThatShareOneCpuTakeTurnsWithoutLosingAWakeUp) {
    const std::jthread pinned([] {
        cpu_set_t one{};
        CPU_SET(::sched_getcpu(), &one);
        ASSERT_EQ(::sched_setaffinity(0, sizeof(one), &one), 0);
        const PipePair pipes(true);
        const std::vector<std::size_t> sizes{4, 20'000, 3 << 20, 8, 11 << 20, 1 << 20};
        const std::jthread echo([&] {
            wire::Reader commands(*pipes.host);
            wire::Writer back(*pipes.host);
            for (std::size_t i = 0; i < sizes.size(); ++i) {
                back.message(0, wire::Bytes(commands.take(commands.header().size).subspan(4)));
                back.flush();
            }
        });
        wire::Writer writer(*pipes.guest);
        wire::Reader replies(*pipes.guest);
        for (const std::size_t size : sizes) {
            writer.message(0, wire::Bytes(noise(0, size)));
            writer.flush();
            const auto body = replies.take(replies.header().size).subspan(4);
            EXPECT_TRUE(body.size() == size &&
                        std::memcmp(body.data(), noise(0, size).data(), size) == 0);
        }
    });
}

TEST_P(Pipes, NoWakeUpIsLostWhetherTheReaderSpinsOrSleeps) {
    constexpr std::uint32_t kRounds = 3000;
    const std::jthread echo([&] {
        wire::Writer back(*pipes.host);
        for (std::uint32_t i = 0; i < kRounds; ++i) {
            back.message(reader.header().tag);
            back.flush();
        }
    });
    wire::Reader replies(*pipes.guest);
    std::minstd_rand random;
    for (std::uint32_t i = 0; i < kRounds; ++i) {
        if (random() % 4 == 0)
            std::this_thread::sleep_for(std::chrono::microseconds(random() % 120));
        writer.message(i);
        writer.flush();
        ASSERT_EQ(replies.header().tag, i);
    }
}

/// The fewest echoes that a guest which costs nothing keeps in flight, once it has settled, for a
/// host and a line with these times.
unsigned echoes_in_flight(std::chrono::microseconds frame, std::chrono::microseconds line) {
    guest::Pacer pacer;
    std::deque<guest::Pacer::Clock::time_point> arrivals;
    guest::Pacer::Clock::time_point now;
    guest::Pacer::Clock::time_point host_is_free;
    unsigned fewest = ~0U;
    for (int i = 0; i < 1000; ++i) {
        pacer.sent(now);
        host_is_free = std::max(host_is_free, now + line) + frame;
        arrivals.push_back(host_is_free + line);
        for (unsigned due = pacer.due(); due != 0; --due, arrivals.pop_front())
            pacer.returned(now = arrivals.front());
        if (i >= 500) fewest = std::min(fewest, pacer.waiting());
    }
    return fewest;
}

TEST(Pacer, FillsALongLineButDoesNotRunAheadOfASlowHost) {
    using namespace std::chrono_literals;
    EXPECT_LT(echoes_in_flight(30ms, 5us), 12);
    EXPECT_GE(echoes_in_flight(500us, 10ms), 60);
}

TEST_P(Pipes, WhatWasSentBeforeLeavingStillArrives) {
    writer.message(42);
    writer.flush();
    EXPECT_FALSE(has_hung_up(pipes.host->lifeline()));
    pipes.sockets.guest = {};
    EXPECT_TRUE(has_hung_up(pipes.host->lifeline()));
    EXPECT_EQ(reader.header().tag, 42);
    EXPECT_THROW(reader.header(), PipeClosed);
}

TEST_P(Pipes, AWriterLearnsThatTheReaderHasLeft) {
    pipes.sockets.host = {};
    EXPECT_THROW(writer.message(1, wire::Bytes(noise(0, 10 << 20))), PipeClosed);
}

TEST_P(Pipes, AMessagePastTheLimitLeavesTheStreamUsable) {
    for (const std::uint64_t size : {std::uint64_t{wire::kMaxBody}, ~std::uint64_t{0}}) {
        EXPECT_THROW(writer.message(1, wire::Bytes("", size), wire::Bytes("", size)),
                     wire::MessageTooLarge);
    }
    writer.message(2);
    writer.flush();
    EXPECT_EQ(reader.header().tag, 2);
}

INSTANTIATE_TEST_SUITE_P(Wire, Pipes, testing::Bool(),
                         [](const auto& each) { return each.param ? "Ring" : "Socket"; });

class RingWords : public testing::Test {
protected:
    static constexpr std::size_t kStep = 100'000;

    /// Returns where the guest wrote it.
    std::byte* send(std::uint8_t mark) const {
        std::byte* const place = pipes.guest->writable(kStep).data();
        std::memset(place, mark, kStep);
        pipes.guest->commit(kStep, false);
        return place;
    }
    void expect(std::uint8_t mark) const {
        EXPECT_EQ(std::ranges::count(pipes.host->readable(kStep).first(kStep), std::byte{mark}),
                  kStep);
        pipes.host->consume(kStep);
    }

    const PipePair pipes{true};
    Mapping page{kControlPageSize};
    RingControl* const controls =
        reinterpret_cast<RingControl*>(page.share(0, kControlPageSize, pipes.memory, 0));
};

TEST_F(RingWords, AWriterGoesBackToTheFrontOnlyOfAnEmptyRing) {
    std::byte* const front = send(1);
    EXPECT_EQ(send(2), front + kStep);
    expect(1);
    EXPECT_EQ(send(3), front + 2 * kStep);
    expect(2);
    expect(3);
    EXPECT_EQ(send(4), front);
    expect(4);
}

TEST_F(RingWords, AReaderOfTheFirstReleaseFindsEachByteAtItsPosition) {
    controls[0].heeds_origin = 0;
    std::byte* const front = send(1);
    expect(1);
    EXPECT_EQ(send(2), front + kStep);
    EXPECT_EQ(controls[0].origin, 0);
}

TEST_F(RingWords, NoOriginLeadsOutsideTheRing) {
    send(1);
    const std::byte* const front = pipes.host->readable(1).data();
    for (const std::uint32_t origin : {1U, kCommandRing.capacity + 4, 1U << 31, ~0U}) {
        controls[0].origin = origin;
        const std::ptrdiff_t offset = pipes.host->readable(1).data() - front;
        EXPECT_TRUE(offset >= 0 && offset < kCommandRing.capacity) << origin;
    }
}

TEST_F(RingWords, PositionsOutOfRangeAreAProtocolError) {
    controls[0].written = kCommandRing.capacity + 1;
    EXPECT_THROW(pipes.host->readable(1), ProtocolError);
    controls[1].read = 1;
    EXPECT_THROW(pipes.host->writable(1), ProtocolError);
}

TEST(Ring, PositionsWrapAtFourGibibytes) {
    const PipePair pipes(true);
    constexpr std::size_t kStep = Pipe::kMaxWindow - 4;
    for (std::uint32_t i = 0; i < (std::uint64_t{1} << 32) / kStep + 3; ++i) {
        std::memcpy(pipes.guest->writable(kStep).data() + kStep - 4, &i, 4);
        pipes.guest->commit(kStep, false);
        const std::span<const std::byte> arrived = pipes.host->readable(kStep);
        ASSERT_EQ(arrived.size(), kStep);
        ASSERT_EQ(std::memcmp(arrived.data() + kStep - 4, &i, 4), 0);
        pipes.host->consume(kStep);
    }
}

TEST(Ring, ItsMemoryCannotBeShrunk) {
    EXPECT_NE(::ftruncate(PipePair(true).memory.get(), 0), 0);
}

}  // namespace
}  // namespace goldpipe::test
