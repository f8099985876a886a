// The demos, with no display.

#include "tests/launcher/launcher_fixture.h"
#include "tests/launcher/picture.h"

namespace goldpipe::test {
namespace {

bool is_gold(Colour p) {
    return p.red > 150 && p.green > 120 && p.blue < p.green - 40;
}

void expect_the_toolkit(const Picture& picture) {
    ASSERT_EQ(picture.image.width, 1280);
    // The video's sky and sun, a panel that darkens the sky but lets it through, and a meter's
    // icon.
    const Colour sky = picture.at(860, 330);
    const Colour glass = picture.at(880, 330);
    EXPECT_GT(picture.at(640, 10).blue, picture.at(640, 10).red + 30);
    EXPECT_TRUE(is_gold(picture.at(716, 350)));
    EXPECT_NEAR(glass.red, sky.red * 0.34 + 13, 8);
    EXPECT_EQ(picture.at(914, 380), (Colour{0x5f, 0xd6, 0xa4, 255}));
}

using Demo = LauncherTest;

TEST_F(Demo, WithNoDisplaySavesAPictureAndSaysWhere) {
    const Outcome outcome = run({"demo"});
    EXPECT_EQ(outcome.code, 0);
    EXPECT_EQ(outcome.errors, "");
    EXPECT_EQ(outcome.output, "Saved " + (folder / "goldpipe-demo.png").string() + "\n");
    expect_the_toolkit(Picture(folder / "goldpipe-demo.png"));
}

TEST_F(Demo, DrawsTheSamePictureOnEveryPipeAndInEveryMode) {
    const std::string nobody = "unix:" + (folder / "nobody").string();
    for (const std::string name : {"toolkit", "boot"}) {
        ASSERT_EQ(run({"demo", name, "--gpu", "host", "--screenshot", "expected"}).code, 0);
        for (const auto& [option, value] :
             std::vector<std::pair<std::string, std::string>>{{"--transport", "unix"},
                                                              {"--transport", "tcp"},
                                                              {"--gpu", "software"},
                                                              {"--prop", "qemu.gles=0"},
                                                              {"--connect", nobody}}) {
            const Outcome outcome = run({"demo", name, option, value, "--screenshot", "actual"});
            ASSERT_EQ(outcome.code, 0) << outcome.errors;
            EXPECT_TRUE(read_file(folder / "actual") == read_file(folder / "expected"))
                << name << ' ' << value;
        }
    }
}

TEST_F(Demo, BootsWithTheNameInTheMiddleOfAnyDisplay) {
    ASSERT_EQ(run({"demo", "boot", "--display", "800x600"}).code, 0);
    const Picture picture(folder / "goldpipe-demo.png");
    EXPECT_EQ(picture.image.height, 600);
    EXPECT_EQ(picture.at(0, 0), (Colour{0x0b, 0x10, 0x20, 255}));
    EXPECT_EQ(picture.share(is_gold, 0, 0.35), 0);
    EXPECT_GT(picture.share(is_gold, 0.45, 0.55), 0.1);
}

TEST_F(Demo, ShowsTheAquarium) {
    ASSERT_EQ(run({"demo", "goldfish"}).code, 0);
    const Picture picture(folder / "goldpipe-demo.png");
    EXPECT_GT(picture.share([](Colour p) { return p.blue > p.green && p.green > p.red; }, 0, 0.15),
              0.9);
    EXPECT_GT(picture.share(is_gold, 0.25, 0.5), 0.04);
    EXPECT_GT(
        picture.share([](Colour p) { return p.red > 170 && p.green < 140 && p.blue < 80; }, 0.5, 1),
        0.002);
}

TEST_F(Demo, GoesOnWithoutADisplayThatCannotBeOpened) {
    environment["DISPLAY"] = (folder / "no-server:0").string();
    const Outcome outcome = run({"demo", "boot"});
    EXPECT_THAT(outcome.errors, HasSubstr("goldpipe: going on with no window: "));
    EXPECT_THAT(outcome.output, StartsWith("Saved "));
}

TEST_F(Demo, NamesAPictureThatCannotBeWritten) {
    const Outcome refused = run({"demo", "--screenshot", "absent/a.png"});
    EXPECT_EQ(refused.code, 125);
    EXPECT_THAT(refused.errors, IsOneLineWith("cannot write 'absent/a.png'"));

    create_directory(folder / "goldpipe-demo.png");
    EXPECT_THAT(run({"demo", "boot"}).errors,
                IsOneLineWith("cannot write 'goldpipe-demo.png': Is a directory"));
    const Outcome blank = run({"run", "--screenshot", "blank.png", "--", "true"});
    EXPECT_THAT(blank.errors, IsOneLineWith("no frame showed a surface"));
    EXPECT_FALSE(exists(folder / "blank.png"));
}

}  // namespace
}  // namespace goldpipe::test
