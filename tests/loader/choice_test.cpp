// Each row of the loader's table and each step of its search, with real libraries.

#include "tests/loader/loader_fixture.h"

namespace goldpipe::test {
namespace {

const std::string kVendor = "vendor/lib64/egl/";
const std::string kSystem = "system/lib64/egl/";

class Choice : public LoaderTest {
protected:
    /// Returns what the probe prints if that copy draws.
    std::string install(const std::string& name) const {
        return write(name, read_file(NAMED_DRIVER)) + '\n';
    }

    std::string with(const Words& properties, const std::string& task = "") const {
        Words options;
        for (const std::string& each : properties) options.insert(options.end(), {"--prop", each});
        return probe(options, task).output;
    }
};

TEST_F(Choice, FollowsTheTableFromTheTop) {
    const std::string vendors = install(kVendor + "libGLES_any.so");
    const std::string swiftshader = install(kSystem + "libGLES_swiftshader.so");
    EXPECT_THAT(with({"debug.egl.hw=0", "ro.kernel.qemu=0", "qemu.gles=1"}), StartsWith(kSoftware));
    EXPECT_EQ(with({"ro.kernel.qemu=0", "qemu.gles=1"}), vendors);
    EXPECT_THAT(with({"qemu.gles=0"}), StartsWith(kSoftware));
    EXPECT_EQ(stats()["gpu_mode"], "software");
    EXPECT_THAT(with({"qemu.gles=1"}), StartsWith(kPipe));
    EXPECT_EQ(with({"qemu.gles=2"}), swiftshader);
    EXPECT_EQ(stats()["gpu_mode"], "guest");
    remove(folder / kSystem / "libGLES_swiftshader.so");
    EXPECT_EQ(with({"qemu.gles=2"}), vendors);
}

TEST_F(Choice, WorksOutAnUnsetModeFromTheKernelsLineAndTheVendorFolder) {
    environment["GOLDPIPE_KERNEL_CMDLINE_FILE"] =
        write("cmdline", "quiet qemu=1 qemu.gles=1 -- qemu.gles=0\n");
    EXPECT_THAT(with({}), StartsWith(kPipe));
    write("cmdline", "quiet qemu=1\n");
    const Outcome left_with_software = probe_alone("");
    EXPECT_THAT(left_with_software.output, StartsWith(kSoftware));
    EXPECT_THAT(left_with_software.errors, IsOneLineWith("qemu.gles is not set"));
    const std::string vendors = install(kVendor + "libGLES_any.so");
    EXPECT_EQ(probe_alone("").output, vendors);
}

TEST_F(Choice, ALibEglThatIsLoadedAgainStartsWithGlEsBound) {
    EXPECT_THAT(run({"run", "--gpu", "host", "--", RELOADER}).output, StartsWith("OpenGL ES 3"));
}

TEST_F(Choice, RanksTheFlagsAboveTheFileAndTheFileAboveTheKernel) {
    environment["GOLDPIPE_KERNEL_CMDLINE_FILE"] = write("cmdline", "qemu=1 qemu.gles=1");
    write("build.prop", "ro.kernel.qemu.gles=0");
    EXPECT_THAT(probe({"--prop-file", "build.prop"}).output, StartsWith(kSoftware));
    EXPECT_THAT(probe({"--prop-file", "build.prop", "--prop", "ro.kernel.qemu.gles=1"}).output,
                StartsWith(kPipe));
    EXPECT_THAT(probe({"--prop", "qemu.gles=0", "--gpu", "host"}).output, StartsWith(kPipe));
}

TEST_F(Choice, TakesEachStepOfTheVendorSearchBeforeTheNext) {
    const auto found = [&] { return with({"qemu.gles=2", "ro.hardware.egl=named"}); };
    install(kVendor + "libGLES_android.so");
    EXPECT_THAT(found(), StartsWith("llvmpipe"));
    for (const std::string& name : {kSystem + "libGLES_any.so", kVendor + "libGLES_other.so",
                                    kSystem + "libGLES.so", kVendor + "libGLES.so"}) {
        const std::string expected = install(name);
        EXPECT_EQ(found(), expected);
    }
    const std::string configured = install(kSystem + "libGLES_legacy.so");
    write(kSystem + "egl.cfg",
          "\xef\xbb\xbf# display, implementation, name\r\n\r\n0 0 android\r\n0\t1  legacy");
    EXPECT_EQ(found(), configured);
    const std::string named = install(kSystem + "libGLES_named.so");
    EXPECT_EQ(found(), named);
}

TEST_F(Choice, TakesThreeLibrariesOnlyIfAllAreThereAndCallsTheRightOne) {
    install(kVendor + "libEGL_split.so");
    const std::string es2 = install(kVendor + "libGLESv2_split.so");
    EXPECT_THAT(with({"qemu.gles=2"}), StartsWith("llvmpipe"));
    const std::string es1 = install(kSystem + "libGLESv1_CM_split.so");
    EXPECT_EQ(with({"qemu.gles=2"}), es2);
    EXPECT_EQ(with({"qemu.gles=2"}, "es1"), es1);
    const std::string whole = install(kSystem + "libGLES_whole.so");
    EXPECT_EQ(with({"qemu.gles=2"}), whole);
}

TEST_F(Choice, FindsOurDriverUnderItsThreeNames) {
    create_directories(folder / kVendor);
    for (const std::string name :
         {"libEGL_emulation.so", "libGLESv1_CM_emulation.so", "libGLESv2_emulation.so"}) {
        create_symlink(goldpipe.parent_path() / "../lib/goldpipe" / name, folder / kVendor / name);
    }
    EXPECT_THAT(with({"qemu.gles=2"}), StartsWith(kPipe));
}

TEST_F(Choice, NamesABrokenLibraryAndGoesOn) {
    const std::string broken = write(kVendor + "libGLES_a.so", "not a library");
    const std::string next = install(kVendor + "libGLES_b.so");
    const Outcome outcome = probe({"--gpu", "guest"});
    EXPECT_EQ(outcome.output, next);
    EXPECT_THAT(outcome.errors, AllOf(IsOneLineWith(broken), HasSubstr("file too short")));
}

TEST_F(Choice, ReadsPropertyFilesAsPeopleSaveThem) {
    const auto wide = [](std::string mark, const std::string& text, bool is_big) {
        for (const char letter : text)
            mark += is_big ? std::string{'\0', letter} : std::string{letter, '\0'};
        return mark;
    };
    const std::string untidy = "# mode\r\n\r\nimport /other.prop\r\n  qemu.gles = \"0\"  ";
    for (const std::string& text : {untidy, std::string("\xef\xbb\xbfqemu.gles=0"),
                                    std::string("a=b\rqemu.gles\t=\xc2\xa0"
                                                "0\r"),
                                    wide("\xff\xfe", untidy, false), wide("\xfe\xff", untidy, true),
                                    wide("", untidy, false)}) {
        EXPECT_THAT(probe({"--prop-file", write("build.prop", text)}).output,
                    StartsWith(kSoftware));
    }
}

TEST_F(Choice, RefusesBadSettingsWithTheirPlaceAndTheChoices) {
    const auto refusal = [&](const Words& options) {
        const Outcome outcome = probe(options);
        EXPECT_EQ(outcome.code, 2);
        return outcome.errors;
    };
    EXPECT_THAT(refusal({"--prop", "qemu.gles=fast"}),
                AllOf(IsOneLineWith("qemu.gles=fast"), HasSubstr("0 (software), 1 (")));
    EXPECT_THAT(refusal({"--prop", "a=b\nqemu.gles=0"}), IsOneLineWith("one line"));
    EXPECT_THAT(refusal({"--prop", "ro.hardware.egl=../x"}), IsOneLineWith("../x"));
    EXPECT_THAT(refusal({"--prop-file", write("build.prop", "a=b\r\n\r\nqemu.gles 0")}),
                IsOneLineWith("build.prop:3"));
    EXPECT_THAT(refusal({"--prop-file", "absent"}), IsOneLineWith("No such file"));
    EXPECT_THAT(refusal({"--prop-file", "/dev/zero"}), IsOneLineWith("1 MiB"));
    write(kSystem + "egl.cfg", "mesa");
    EXPECT_THAT(refusal({"--gpu", "guest"}), IsOneLineWith("egl.cfg:1"));
    EXPECT_THAT(probe_alone("qemu.gles=fast").errors, IsOneLineWith("qemu.gles=fast"));
}

}  // namespace
}  // namespace goldpipe::test
