// Property files and boot parameters, as people and boot loaders write them.
#include "transport/properties/properties.h"

#include <fstream>

#include "tests/launcher/launcher_fixture.h"
#include "transport/properties/driver_choice.h"

namespace goldpipe::test {
namespace {

class GuestProperties : public LauncherTest {
protected:
    Properties of_file(const std::string& text) const {
        std::ofstream(folder / "build.prop") << text;
        Properties properties;
        properties.read_file(folder / "build.prop");
        return properties;
    }

    Properties of_boot(const std::string& line, const std::string& config = "") const {
        std::ofstream(folder / "cmdline") << line;
        std::ofstream(folder / "bootconfig") << config;
        ::setenv(kKernelLineVariable, (folder / "cmdline").c_str(), 1);
        ::setenv(kPropertyFileVariable, "/dev/null", 1);
        return Properties::load();
    }
};

TEST_F(GuestProperties, ACommentMayFollowAValueThatCannotHoldOne) {
    for (const char* const line :
         {"qemu.gles=1  # use the host", "qemu.gles = 1\t#", "qemu.gles=1#2",
          "qemu.gles=\"1\" # \"host\"", "qemu.gles=1 # a=b # c\r\n"})
        EXPECT_EQ(of_file(line).get("qemu.gles"), "1") << line;
    EXPECT_EQ(of_file("qemu.gles= # later").get("qemu.gles"), std::nullopt);
    EXPECT_TRUE(of_file("debug.egl.finish=Yes # slow").is_on("debug.egl.finish"));
    EXPECT_EQ(of_file("ro.hardware.egl=mesa # ours").get("ro.hardware.egl"), "mesa");
    EXPECT_THROW(of_file("qemu.gles=7 # no such mode"), BadSetting);
    EXPECT_THROW(of_file("qemu.gles # =1"), BadSetting);
}

TEST_F(GuestProperties, ALineThatWasValidKeepsItsMeaning) {
    EXPECT_EQ(of_file("goldpipe.root=/images/build #2").get("goldpipe.root"), "/images/build #2");
    EXPECT_EQ(of_file("colour=#ff8000").get("colour"), "#ff8000");
    EXPECT_EQ(of_file("name='a # b'").get("name"), "a # b");
    EXPECT_EQ(of_file("name=\"a\" # \"b\"").get("name"), "a\" # \"b");
}

TEST_F(GuestProperties, AndroidsBootParametersChooseTheDriver) {
    const Properties properties = of_boot(
        "androidboot.qemu=1 androidboot.qemu.gles=1 androidboot.hardware=ranchu androidboot.a/b=1 "
        "androidboot.hardware=other androidboot.bare -- androidboot.late=1",
        "androidboot.hardwareegl = \"emulation\"\nandroidboot.list = \"a\", \"b\"\nkernel.x = "
        "\"1\"\n");
    EXPECT_EQ(choose_driver(properties).mode, GpuMode::kHost);
    EXPECT_EQ(properties.get("ro.boot.hardware"), "ranchu");
    EXPECT_EQ(properties.get("ro.hardware.egl"), "emulation");
    EXPECT_EQ(properties.get("ro.boot.list"), "a,b");
    EXPECT_EQ(properties.get("ro.boot.late"), std::nullopt);
}

TEST_F(GuestProperties, TheEmulatorsOlderParametersOutrankAndroids) {
    for (const char* const line : {"qemu=0 androidboot.qemu=1", "androidboot.qemu=1 qemu=0"})
        EXPECT_EQ(of_boot(line).get("ro.kernel.qemu"), "0") << line;
    EXPECT_THROW(of_boot("androidboot.qemu.gles=9"), BadSetting);
}

}  // namespace
}  // namespace goldpipe::test
