// Falling back to software, the debug switches and the doctor.

#include <thread>

#include "tests/loader/loader_fixture.h"
#include "transport/pipe/socket.h"
#include "transport/wire/handshake.h"

namespace goldpipe::test {
namespace {

class Fallback : public LoaderTest {
protected:
    void expect_software_unless_told_otherwise(Words options, const std::string& cause) {
        const Outcome outcome = probe(options);
        EXPECT_THAT(outcome.output, StartsWith(kSoftware));
        EXPECT_THAT(outcome.errors, AllOf(IsOneLineWith(cause), HasSubstr("--gpu software")));
        EXPECT_EQ(stats()["gpu_mode"], "software");
        options.insert(options.end(), {"--gpu", "host"});
        const Outcome insisted = probe(options);
        EXPECT_EQ(insisted.code, 125);
        EXPECT_THAT(insisted.errors, IsOneLineWith(cause));
    }

    /// A host that gives this answer twice.
    void expect_software_after(const wire::Welcome& welcome, const std::string& cause) {
        const Listener listener = listen_on(address);
        const std::jthread host([&] {
            for (int i = 0; i < 2; ++i) {
                const Descriptor guest = accept_from(listener.socket);
                wire::Hello hello;
                receive_all(guest, writable_bytes_of(hello));
                send_all(guest, bytes_of(welcome));
            }
        });
        expect_software_unless_told_otherwise({"--connect", to_string(address)}, cause);
    }

    const Address address{Transport::kUnix, folder / "host"};
};

TEST_F(Fallback, WhenTheHostIsAbsent) {
    expect_software_unless_told_otherwise({"--connect", to_string(address)}, "No such file");
}

TEST_F(Fallback, WhenTheHostNeverAnswers) {
    const Listener silent = listen_on(address);
    expect_software_unless_told_otherwise({"--connect", to_string(address)},
                                          "did not answer in time");
}

TEST_F(Fallback, WhenTheHostRefuses) {
    expect_software_after({.refusal = {"it is full"}}, "it is full");
}

TEST_F(Fallback, WhenTheHostSpeaksAnotherVersion) {
    expect_software_after({.version = 99}, "version 99");
}

TEST_F(Fallback, WhenTheHostCannotStartEgl) {
    expect_software_unless_told_otherwise({"--gpu-device", "99"}, "no EGL device 99");
    environment["__EGL_VENDOR_LIBRARY_FILENAMES"] = folder / "absent.json";
    expect_software_unless_told_otherwise({}, "no EGL driver");
}

TEST_F(Fallback, InAGuestWithNoLauncherToARendererOfItsOwnThatThenLeaves) {
    environment["GOLDPIPE_ADDRESS"] = to_string(address);
    const Outcome outcome = probe_alone("ro.kernel.qemu=1\nqemu.gles=1");
    EXPECT_THAT(outcome.output, StartsWith(kSoftware));
    EXPECT_THAT(outcome.errors, IsOneLineWith(address.location));
    EXPECT_EQ(probe_alone("ro.kernel.qemu=1\nqemu.gles=1\ngoldpipe.fallback=0").code, 1);
    const auto socket = folder / ("goldpipe-software-" + std::to_string(::geteuid())) / "pipe";
    while (exists(socket)) std::this_thread::sleep_for(std::chrono::milliseconds(50));
}

TEST_F(Fallback, ToARendererThatLeavesEvenIfItsSocketHasBeenTakenAway) {
    EXPECT_THAT(probe_alone("ro.kernel.qemu=1\nqemu.gles=0").output, StartsWith(kSoftware));
    rename(folder / ("goldpipe-software-" + std::to_string(::geteuid())), folder / "moved");
    const auto call_until_refused = [&] {
        while (true) {
            // Long enough for it to find itself idle between calls.
            std::this_thread::sleep_for(std::chrono::seconds(2));
            connect_to({Transport::kUnix, folder / "moved/pipe"}, wire::kHandshakeTimeout);
        }
    };
    EXPECT_THROW(call_until_refused(), std::system_error);
}

using Switches = LoaderTest;

TEST_F(Switches, ForceMultisamplingOnAnyDriver) {
    EXPECT_THAT(probe({}, "samples").output, StartsWith("0 samples"));
    EXPECT_THAT(probe({"--prop", "debug.egl.force_msaa=true"}, "samples").output,
                StartsWith("4 samples"));
}

TEST_F(Switches, FinishEveryFrame) {
    probe({}, "swap");
    const int usual = stats()["round_trips"];
    probe({"--prop", "debug.egl.finish=1"}, "swap");
    EXPECT_EQ(stats()["round_trips"], usual + 5);
}

TEST_F(Switches, TraceEachFramesCompletionAndTheChoice) {
    EXPECT_THAT(probe({"--prop", "debug.egl.traceGpuCompletion=1"}, "swap").errors,
                MatchesRegex("(goldpipe: the GPU finished frame [1-5] after [0-9]+ us\n){5}"));
    EXPECT_THAT(probe({"--prop", "debug.egl.verbose=1"}).errors,
                IsOneLineWith("libGLES_emulation.so, because qemu.gles is 1"));
}

using Doctor = LoaderTest;

TEST_F(Doctor, ExplainsTheChoiceAndTestsEachMode) {
    const Outcome outcome = run({"doctor", "--prop-file", write("build.prop", "\nqemu.gles=0")});
    EXPECT_EQ(outcome.code, 0);
    for (const char* const text : {"0: EGL 1.5", "qemu.gles=0  (from ", "build.prop:2)",
                                   "software mode, because qemu.gles is 0", "libGLES_android.so",
                                   "host: drawn", "software: drawn", "guest: drawn"}) {
        EXPECT_THAT(outcome.output, HasSubstr(text));
    }
    const Outcome failed = run({"doctor", "--gpu-device", "99"});
    EXPECT_EQ(failed.code, 1);
    EXPECT_THAT(failed.output, AllOf(HasSubstr("host: FAILED"), HasSubstr("software: drawn")));
}

}  // namespace
}  // namespace goldpipe::test
