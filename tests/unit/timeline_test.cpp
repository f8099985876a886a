// The guest's timelines, and what it makes of a host's Welcome.
#include "transport/guest/timeline.h"

#include <gmock/gmock.h>

#include <set>

#include "guest_encoder/gl/extensions.h"
#include "transport/api/opcodes.h"

namespace goldpipe::test {
namespace {

using guest::Holds;
using guest::Timeline;
using testing::ElementsAre;
using testing::UnorderedElementsAre;

class Timelines : public testing::Test {
protected:
    static guest::Point mark(Timeline& timeline, const Holds& holds = {}) {
        std::uint64_t seen = 0;
        return timeline.advance(holds, seen);
    }

    static std::vector<wire::TimelineId> awaited(const Timeline& timeline) {
        std::vector<wire::TimelineId> ids;
        for (const guest::Point& point : timeline.latest_points()) ids.push_back(point.timeline);
        return ids;
    }

    std::shared_ptr<guest::Timelines> all = std::make_shared<guest::Timelines>(true);
};

TEST_F(Timelines, OnlyGroupsThatShareAPictureAwaitEachOther) {
    const auto producer = all->make();
    const auto consumer = all->make();
    const auto stranger = all->make();
    const auto picture = all->of_buffer({1});
    producer->share(*picture);
    consumer->share(*all->of_buffer({1}));
    stranger->share(*all->of_buffer({2}));

    const std::uint64_t before = consumer->changes();
    mark(*stranger);
    EXPECT_EQ(consumer->changes(), before);
    mark(*producer);
    mark(*picture);
    EXPECT_NE(consumer->changes(), before);
    EXPECT_THAT(awaited(*consumer), UnorderedElementsAre(producer->id, picture->id));
    EXPECT_THAT(awaited(*stranger), ElementsAre(stranger->id));
    EXPECT_THAT(awaited(*picture), ElementsAre(picture->id));
}

TEST_F(Timelines, ANumberIsUsedAgainWithoutItsTicketsOrItsHolds) {
    auto fence = std::make_shared<const Fence>();
    Holds held;
    held.add(fence);
    const wire::TimelineId of_held = mark(*all->make(), held).timeline;

    std::set<std::pair<wire::TimelineId, wire::Ticket>> points;
    for (int i = 0; i < 1000; ++i) {
        const auto timeline = all->make();
        ASSERT_NE(timeline->id, of_held);
        ASSERT_LT(static_cast<int>(timeline->id), 100);
        ASSERT_TRUE(timeline->latest_points().empty());
        ASSERT_TRUE(points.emplace(timeline->id, mark(*timeline).ticket).second);
    }
    fence.reset();
    EXPECT_EQ(all->make()->id, of_held);
}

TEST_F(Timelines, APointIsHeldByWhatHoldsAnEarlierOne) {
    auto fence = std::make_shared<const Fence>();
    Holds held;
    held.add(fence);
    const auto timeline = all->make();
    const guest::Point before = mark(*timeline);
    mark(*timeline, held);
    const guest::Point after = mark(*timeline);
    EXPECT_TRUE(before.holds.is_empty());
    EXPECT_FALSE(after.holds.is_empty());
    EXPECT_TRUE(after.holds.is_within(held));
    fence.reset();
    EXPECT_TRUE(after.holds.is_empty());
}

TEST_F(Timelines, AnOlderHostGetsOneForEverything) {
    all = std::make_shared<guest::Timelines>(false);
    const auto first = all->make();
    EXPECT_EQ(first->id, wire::TimelineId::kFirst);
    EXPECT_EQ(all->make(), first);
    EXPECT_EQ(all->of_buffer({1}), first);
}

TEST(Extensions, OneIsHiddenIfEitherEndLacksAnyOfItsCalls) {
    constexpr const char* kHosts = "GL_OES_depth24 GL_OES_viewport_array GL_XYZ_from_the_future";
    const auto last = static_cast<std::uint32_t>(Op::kViewportIndexedfvOES);
    EXPECT_THAT(guest::usable_extensions({}, kHosts, last + 1),
                ElementsAre("GL_OES_depth24", "GL_OES_viewport_array"));
    EXPECT_THAT(guest::usable_extensions({}, kHosts, last), ElementsAre("GL_OES_depth24"));
}

}  // namespace
}  // namespace goldpipe::test
