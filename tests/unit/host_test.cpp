// The parts of the host that need no driver.
#include <EGL/egl.h>

#include <future>

#include "host_decoder/gl/call.h"
#include "host_decoder/gl/capabilities.h"
#include "host_decoder/gl/highp_source.h"
#include "host_decoder/gl/name_table.h"
#include "host_decoder/gl/regions.h"
#include "host_decoder/state/timelines.h"
#include "tests/unit/pipe_pair.h"
#include "tests/unit/property.h"
#include "transport/wire/reader.h"

namespace goldpipe::host {
namespace {

bool never(HostName) {
    return false;
}

TEST(NameTable, ARetiredNameIsRememberedForAWhile) {
    NameTable table;
    table.add(GuestName{1}, HostName{101});
    table.retire(GuestName{1}, never);
    EXPECT_EQ(table.find(HostName{101}), GuestName{1});
    EXPECT_EQ(table.find_live(GuestName{1}), HostName::kNone);

    for (std::uint32_t i = 2; i < NameTable::kRetiredLimit + 2; ++i) {
        table.add(GuestName{i}, HostName{100 + i});
        table.retire(GuestName{i}, never);
    }
    EXPECT_EQ(table.find(GuestName{1}), HostName::kNone);
    EXPECT_EQ(table.find(HostName{101}), GuestName::kNone);
}

TEST(NameTable, ARetiredNameNeverLeadsToTheDriversNextObject) {
    NameTable table;
    table.add(GuestName{1}, HostName{101});
    table.retire(GuestName{1}, never);
    table.add(GuestName{2}, HostName{101});
    EXPECT_EQ(table.find(GuestName{1}), HostName::kNone);
    EXPECT_EQ(table.find(HostName{101}), GuestName{2});
}

TEST(NameTable, ALiveNameIsNotReplaced) {
    NameTable table;
    table.add(GuestName{1}, HostName{101});
    table.add(GuestName{1}, HostName{102});
    EXPECT_EQ(table.find(GuestName{1}), HostName{101});
}

TEST(NameTable, NamesWithTheSameLowBitsKeepApartAsItGrows) {
    NameTable table;
    for (std::uint32_t i = 1; i <= 300; ++i) table.add(GuestName{i << (i % 2 * 16)}, HostName{i});
    table.retire(GuestName{1 << 16}, never);
    EXPECT_EQ(table.find_live(GuestName{1 << 16}), HostName::kNone);
    for (std::uint32_t i = 2; i <= 300; ++i)
        EXPECT_EQ(table.find_live(GuestName{i << (i % 2 * 16)}), HostName{i});
}

TEST(Region, LeavesBlankPagesForADriverThatStillUsesIt) {
    Quotas quotas;
    RegionTable table(quotas);
    std::shared_ptr<Region> region = table.make(wire::RegionKey{1}, 1 << 20);
    volatile std::byte* const kept = &region->bytes().back();
    *kept = std::byte{1};
    region.reset();
    EXPECT_EQ(std::byte{*kept}, std::byte{0});
    EXPECT_EQ(quotas.gpu_memory.used(), 0);
}

TEST(HighpSource, ChangesWholeWordsOutsideCommentsAndDeclaresAfterTheExtensions) {
    const std::string defaults =
        "precision highp int; precision highp sampler2D; precision highp samplerCube;\n";
    EXPECT_EQ(highp_source("lowp int slowp; /* lowp */ // mediump"),
              defaults + "highp int slowp; /* lowp */ // mediump");
    const std::string preamble =
        "#version 100 /*\n*/\r\n#if A\n # extension B : \\\n warn\n#endif\n";
    EXPECT_EQ(highp_source(preamble + "#if C\nmediump\n#endif"),
              preamble + defaults + "#if C\nhighp\n#endif");
    EXPECT_EQ(highp_source("lowp int i = __LINE__; /*"), "highp int i = __LINE__; /*");
}

TEST(Capabilities, LeadToNoFunctionOfAVersionOrAnExtensionThatIsMissing) {
    const Capabilities none;  // No context is current.
    const auto is_the_drivers = [&](int version, std::string_view extension) {
        void (*function)() = nullptr;
        none.load(function, std::array{Provider{"glFlush", ~0U, version, extension}});
        return function == eglGetProcAddress("glFlush");
    };
    EXPECT_TRUE(is_the_drivers(0, ""));
    EXPECT_FALSE(is_the_drivers(30, ""));
    EXPECT_FALSE(is_the_drivers(0, "GL_KHR_debug"));
}

TEST(Transit, ACommandWaitsForTheRoomThatAnotherHas) {
    Transit transit({.gpu_mebibytes = 64});
    Transit::Share first(transit);
    ASSERT_TRUE(first.take(48 << 20));
    auto second =
        std::async(std::launch::async, [&] { return Transit::Share(transit).take(48 << 20); });
    EXPECT_EQ(second.wait_for(std::chrono::milliseconds(100)), std::future_status::timeout);
    first.give_back();
    EXPECT_TRUE(second.get());
}

class Timeline : public testing::Test {
protected:
    static constexpr wire::TimelineId kId{3};

    void mark(std::uint64_t ticket) { timelines.mark(kId, wire::Ticket{ticket}); }
    void await(std::uint64_t ticket) {
        timelines.await(kId, wire::Ticket{ticket}, *pipes.host, pulse);
    }

    test::PipePair pipes{false};
    Pulse pulse;
    Quota points{3, "points"};
    Timelines timelines{points};
};

TEST_F(Timeline, AWaitEndsOnlyWhenEveryEarlierTicketIsMarked) {
    mark(2);
    auto waiter = std::async(std::launch::async, [&] { await(2); });
    EXPECT_EQ(waiter.wait_for(std::chrono::milliseconds(20)), std::future_status::timeout);
    mark(1);
    waiter.get();
    EXPECT_THROW(mark(2), ProtocolError);
}

TEST_F(Timeline, OnlySoManyMarksMayBeEarly) {
    for (const int ticket : {2, 3, 1, 5, 6}) mark(ticket);
    EXPECT_THROW(mark(7), ProtocolError);
}

TEST_F(Timeline, AWaitEndsWhenTheGuestLeaves) {
    pipes.sockets.guest = {};
    EXPECT_THROW(await(1), PipeClosed);
}

class CallTest : public testing::Test {
protected:
    /// The body of a message with these fields.
    template <typename... Fields>
    Call& call_with(const Fields&... fields) {
        writer_.message(0, fields...);
        writer_.flush();
        call_.start(reader_.take(reader_.header().size));
        return call_;
    }

private:
    test::PipePair pipes_{true};
    wire::Writer writer_{*pipes_.guest};
    wire::Reader reader_{*pipes_.host};
    Quotas quotas_;
    Transit transit_{{}};
    Call call_{writer_, quotas_.message, transit_};
};

TEST_F(CallTest, WhatIsWrittenIsRead) {
    test::expect_property(
        [&](std::int64_t number, const std::vector<std::int16_t>& values, GLboolean flag) {
            Call& call = call_with(number, wire::Bytes(std::span(values)), flag);
            RC_ASSERT(call.read<std::int64_t>() == number);
            RC_ASSERT(std::ranges::equal(call.array<std::int16_t>(values.size(), Null::kPassedOn),
                                         values));
            RC_ASSERT(call.read<GLboolean>() == flag);
            call.finish();
        });
}

TEST_F(CallTest, APayloadOfAnyOtherLengthIsRefused) {
    test::expect_property([&](const std::vector<std::int32_t>& values, std::int64_t count) {
        RC_PRE(Size(count) != values.size());
        RC_ASSERT_THROWS_AS(
            call_with(wire::Bytes(std::span(values))).array<std::int32_t>(count, Null::kPassedOn),
            ProtocolError);
    });
}

TEST_F(CallTest, ALengthCannotReachPastTheMessage) {
    for (const std::uint32_t length : {5U, 0x80000000U, 0xfffffffeU}) {
        EXPECT_THROW(call_with(length, 0).payload(), ProtocolError);
    }
    EXPECT_THROW(call_with(0).read<std::int64_t>(), ProtocolError);
    EXPECT_THROW(call_with(0).finish(), ProtocolError);
}

TEST_F(CallTest, TextsAreAlwaysTerminatedAndCounted) {
    EXPECT_STREQ(call_with(wire::Bytes("abcd", 4)).text(-1, Null::kPassedOn), "abcd");
    EXPECT_STREQ(call_with(wire::Bytes("a\0bc", 5)).texts(2)[1], "bc");
    EXPECT_THROW(call_with(wire::Bytes("a\0bc", 5)).texts(3), ProtocolError);
    EXPECT_THROW(call_with(wire::Bytes("a\0bc", 4)).texts(1), ProtocolError);
}

TEST_F(CallTest, WhatDecidesSomethingIsOutOfTheGuestsReachOnceItIsRead) {
    std::array<GLint, 3> body{2 * sizeof(GLint), 7, 8};
    Call& call = call_with();
    call.start(std::as_bytes(std::span(body)));
    const auto values = call.array<GLint>(2, Null::kPassedOn);
    body.fill(-1);
    EXPECT_TRUE(std::ranges::equal(values, std::array{7, 8}));
}

TEST_F(CallTest, ANullPointerIsPassedOnOrReadsAsZeros) {
    EXPECT_EQ(call_with(wire::Bytes()).array<GLint>(3, Null::kPassedOn).data(), nullptr);
    EXPECT_TRUE(std::ranges::equal(call_with(wire::Bytes()).array<GLint>(3, Null::kReadsAsZeros),
                                   std::array{0, 0, 0}));
    EXPECT_THROW(call_with(wire::Bytes()).array<GLint>(1 << 30, Null::kReadsAsZeros), Refusal);
}

TEST_F(CallTest, ScratchMemoryHoldsNothingOfAnEarlierCommand) {
    std::ranges::fill(call_with().scratch<GLint>(100), 7);
    EXPECT_EQ(std::ranges::count(call_with().scratch<GLint>(100), 0), 100);
}

}  // namespace
}  // namespace goldpipe::host
