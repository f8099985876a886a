// `goldpipe host`, with guests that join it by --connect.

#include "tests/service/service_fixture.h"

namespace goldpipe::test {
namespace {

using Service = ServiceTest;

TEST_F(Service, DrawsWhatARunsOwnRendererDraws) {
    ASSERT_EQ(run({"demo", "boot", "--screenshot", "expected"}).code, 0);
    serve();
    for (const std::string transport : {"shm", "unix"}) {
        const Outcome outcome =
            draw({"--transport", transport, "--screenshot", transport, "--stats", "stats"});
        EXPECT_EQ(outcome.errors, "");
        EXPECT_TRUE(read_file(folder / transport) == read_file(folder / "expected"));
        EXPECT_THAT(read_file(folder / "stats"), HasSubstr('"' + transport + '"'));
    }
    EXPECT_EQ(stop(), "");
}

TEST_F(Service, GivesEachGuestADisplayOfItsOwn) {
    serve();
    for (int width = 800; width < 806; ++width) {
        guests.emplace_back(
            Words{goldpipe, "demo", "boot", "--gpu", "host", "--connect", address, "--display",
                  std::to_string(width) + "x600", "--screenshot", std::to_string(width)},
            [this] { enter_environment(); });
    }
    for (int width = 800; Process & guest : guests) {
        ASSERT_EQ(guest.finish().code, 0);
        const Picture picture(folder / std::to_string(width));
        EXPECT_EQ(picture.image.width, width++);
        EXPECT_EQ(picture.at(0, 0), (Colour{0x0b, 0x10, 0x20, 255}));
    }
}

TEST_F(Service, RefusesAGuestPastItsLimitUntilOneLeaves) {
    serve({"--max-guests", "1"});
    Process& first = join();
    EXPECT_THAT(draw().errors, IsOneLineWith("the limit of 1 guests is reached"));
    first.finish();
    EXPECT_EQ(draw().code, 0);
}

TEST_F(Service, ImposesItsOwnLimitsOnAGuest) {
    serve({"--max-gpu-memory", "1"});
    EXPECT_NE(draw().code, 0);
    EXPECT_THAT(stop(), HasSubstr("(--max-gpu-memory)"));
}

TEST_F(Service, EndsItsRenderersWhenItStops) {
    serve();
    Process& guest = join();
    const Descendant renderer(status()[0]["renderer_pid"]);
    stop();
    EXPECT_TRUE(renderer.has_ended());
    EXPECT_THAT(guest.finish().errors, HasSubstr("the host has "));
}

}  // namespace
}  // namespace goldpipe::test
