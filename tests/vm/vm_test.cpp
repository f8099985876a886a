// `goldpipe run --vm`, with a real QEMU and Debian's kernel.

#include <fcntl.h>

#include <csignal>
#include <fstream>

#include "tests/service/service_fixture.h"
#include "tests/vm/shared_counter.h"
#include "transport/system/mapping.h"

namespace goldpipe::test {
namespace {

namespace fs = std::filesystem;

Mapping map_memory_of_qemu(pid_t pid) {
    for (const fs::path& file : fs::directory_iterator(process_file(pid, "fd"))) {
        std::error_code closed;
        if (read_symlink(file, closed).string().starts_with("/memfd:memory-backend"))
            return {file_size(file), Descriptor(::open(file.c_str(), O_RDWR | O_CLOEXEC))};
    }
    throw std::runtime_error("QEMU has no shared memory");
}

class Vm : public ServiceTest {
protected:
    Process start_in_vm(const std::string& script, Words options = {}) const {
        options.insert(options.begin(), {"run", "--vm"});
        options.insert(options.end(), {"--", "/bin/sh", "-c", script});
        return start(options);
    }

    /// A stand-in for QEMU, which runs `script` and then the real one.
    std::string wrap_qemu(const std::string& script) const {
        const fs::path fetched = goldpipe.parent_path() / "../vm/qemu-system-x86_64";
        std::ofstream(folder / "qemu")
            << "#!/bin/bash\n"
            << script << "\nexec " << (exists(fetched) ? fetched : fetched.filename())
            << " \"$@\"\n";
        permissions(folder / "qemu", fs::perms::owner_all);
        return folder / "qemu";
    }

    /// The guest sees only the working directory, and its program's folder.
    std::string share(const fs::path& program) {
        environment["LD_LIBRARY_PATH"] = canonical(goldpipe.parent_path() / "../lib/goldpipe");
        copy(program, folder);
        return "./" + program.filename().string();
    }
};

TEST_F(Vm, PassesArgumentsInputOutputAndTheExitStatus) {
    const Words odd{"", "a b", "\"'$(x);\\", "line\nbreak", "\xff,\xc3\xa9", "--"};
    Words arguments{"run", "--vm", "--cpus", "2", "--memory", "300", "--", "sh", "-c", R"(
        printf '<%s>' "$@"; cat; echo "$KEPT" >&2; nproc; ls /sys/class/net
        grep -o 'qemu.gles=.' /proc/cmdline; touch /usr/new 2>/dev/null || echo read-only
        echo made > 'a file'; exit 42)", "sh"};
    arguments.insert(arguments.end(), odd.begin(), odd.end());
    environment["KEPT"] = "a variable";
    Process guest = start(arguments);
    guest.write("typed\n");
    const Outcome outcome = guest.finish();
    std::string expected;
    for (const std::string& word : odd) expected += '<' + word + '>';
    EXPECT_EQ(outcome.output, expected + "typed\n2\nlo\nqemu.gles=1\nread-only\n");
    EXPECT_THAT(outcome.errors, testing::EndsWith("a variable\n"));
    EXPECT_EQ(outcome.code, 42);
    EXPECT_EQ(read_file(folder / "a file"), "made\n");
}

TEST_F(Vm, PassesCtrlC) {
    Process guest = start_in_vm("echo ready; exec sleep 600");
    ASSERT_EQ(guest.read_line(), "ready");
    guest.send_signal(SIGINT);
    EXPECT_EQ(guest.finish().signal, SIGINT);
}

TEST_F(Vm, DrawsTheHostsPictureOnEachPipeAndInSoftware) {
    ASSERT_EQ(run({"demo", "boot", "--display", "320x240", "--screenshot", "expected"}).code, 0);
    for (const auto& [option, value] : {std::pair{"--transport", "virtio-gpu"},
                                        {"--transport", "virtio-serial"},
                                        {"--prop", "qemu.gles=0"}}) {
        const Outcome outcome = run({"demo", "boot", "--vm", option, value, "--display", "320x240",
                                     "--screenshot", "actual"});
        ASSERT_EQ(outcome.code, 0) << outcome.errors;
        EXPECT_TRUE(read_file(folder / "actual") == read_file(folder / "expected")) << value;
    }
}

TEST_F(Vm, ComposesSeveralProcessesAndItsCaptureReplaysToTheSameFrame) {
    ASSERT_EQ(run({"demo", "--screenshot", "expected"}).code, 0);
    const Outcome outcome = run({"demo", "--vm", "--screenshot", "live", "--record", "capture"});
    ASSERT_EQ(outcome.code, 0) << outcome.errors;
    ASSERT_EQ(run({"replay", "capture", "--screenshot", "replayed"}).code, 0);
    EXPECT_TRUE(read_file(folder / "live") == read_file(folder / "expected"));
    EXPECT_TRUE(read_file(folder / "replayed") == read_file(folder / "live"));
}

TEST_F(Vm, GivesStockMesaVirglWhileThePipeIsInUse) {
    const std::string painter = share(PAINTER);
    const Outcome outcome = start_in_vm("mkfifo /tmp/input /tmp/output; " + painter +
                                        R"( 112233 </tmp/input >/tmp/output &
        exec 3>/tmp/input 4</tmp/output; read -r line <&4; echo $line
        export __EGL_VENDOR_LIBRARY_FILENAMES=/usr/share/glvnd/egl_vendor.d/50_mesa.json
        glmark2-wayland --off-screen -b clear:nframes=1; )" +
                                        share(WORKLOAD) + R"( toolkit 2
        exec 3>&-; wait $!)")
                                .finish();
    EXPECT_EQ(outcome.code, 0) << outcome.errors;
    std::istringstream on_host(Process({WORKLOAD, "toolkit", "2"}).finish().output);
    std::string checksum;
    on_host >> checksum >> checksum;
    EXPECT_THAT(outcome.output,
                AllOf(StartsWith("drawn\n"), testing::ContainsRegex("GL_RENDERER: +virgl"),
                      HasSubstr("Compatibility Profile"), HasSubstr(' ' + checksum + ' ')));
}

TEST_F(Vm, ShowsWhatStockMesaScansOutOrGivesTheComposer) {
    const auto draw_still = [&](Words options, const std::string& program) {
        // The kernel's driver scans out no format with alpha.
        const char* const fit =
            program.ends_with("drm") ? "--visual-config=alpha=0" : "--size=320x240";
        options.insert(options.end(), {"--display", "320x240", "--screenshot", "last.png", "--",
                                       program, fit, "-b", "effect2d:nframes=5"});
        const Outcome outcome = run(options);
        EXPECT_EQ(outcome.code, 0) << outcome.errors;
        return std::pair(outcome.output, Picture(folder / "last.png"));
    };
    const Picture expected = draw_still({"run"}, "glmark2-es2-wayland").second;
    for (const char* const program : {"glmark2-es2-drm", "glmark2-es2-wayland"}) {
        const auto [output, picture] = draw_still({"run", "--vm", "--gpu", "guest"}, program);
        EXPECT_THAT(output, HasSubstr("virgl"));
        EXPECT_TRUE(picture.resembles(expected)) << program;
    }
}

TEST_F(Vm, AProcessNeedsOnlyTheRenderNodeAndItsDeathOrStallCostsNoOther) {
    serve();
    const std::string painter = share(PAINTER);
    permissions(folder, fs::perms::all);
    Process& guest = add_guest({"sh", "-c", R"(
        [ $(id -u) != 0 ] || { chmod 0 /dev/dri/card0; nobody='setpriv --reuid 9 --regid 9 --clear-groups'; }
        exec 3<&0; $nobody $0 ff0000 <&3 >/tmp/said & until [ -s /tmp/said ]; do sleep 0.1; done
        kill -STOP $!; $nobody $0 00ff00 </dev/null; read -r line; kill -KILL $!; cat)",
                                painter},
                               {"--vm"});
    ASSERT_EQ(guest.read_line(), "drawn");
    wait_until([&] { return status()[0]["contexts"] == 1; });
    guest.write("\n");
    constexpr int kOfInputRing = 4;  // Its context, and its three resources.
    wait_until(
        [&] { return status()[0]["streams"] == 0 && status()[0]["objects"] == kOfInputRing; });
    EXPECT_EQ(guest.finish().code, 0);
}

TEST_F(Vm, AHostServesAVmmThatWasStartedByHandAndReplacesItsRenderer) {
    serve({"--vhost-user", "unix:runtime/gpu", "--display", "80x60"});
    const std::string qemu =
        wrap_qemu(R"(set -- "${@/#socket,id=pipe,*/socket,id=pipe,path=runtime/gpu}")");
    Process guest = start({"run", "--vm", "--qemu", qemu, "--", PAINTER, "8040c0", "shown"});
    ASSERT_EQ(guest.read_line(), "drawn");
    wait_until([&] { return shows(1, "8040c0"); });
    EXPECT_EQ(screenshot(1).image.width, 80);
    ::kill(status()[0]["renderer_pid"], SIGKILL);
    ASSERT_EQ(guest.read_line(), "lost");
    ASSERT_EQ(guest.read_line(), "drawn");
    wait_until([&] { return shows(1, "8040c0"); });
    EXPECT_EQ(status()[0]["restarts"], 1);
    EXPECT_EQ(guest.finish().code, 0);
    wait_until([&] { return status().empty(); });
}

TEST_F(Vm, TakesTheSerialPipeWhereQemuRefusesTheGpu) {
    const std::string qemu = wrap_qemu(
        "[[ $* != *vhost-user-gpu* ]] || { echo qemu: -device vhost-user-gpu-pci: no; exit 1; }");
    const Outcome outcome = run({"run", "--vm", "--qemu", qemu, "--", PAINTER, "8040c0"});
    EXPECT_EQ(outcome.output, "drawn\n");
    EXPECT_THAT(outcome.errors, HasSubstr("goldpipe: using virtio-serial"));
}

TEST_F(Vm, NamesThePackageThatIsMissing) {
    EXPECT_THAT(start_in_vm(":", {"--qemu", "absent"}).finish().errors,
                IsOneLineWith("qemu-system-x86"));
    EXPECT_THAT(start_in_vm(":", {"--kernel-root", "."}).finish().errors,
                IsOneLineWith("linux-image-amd64"));
    EXPECT_EQ(run({"run", "--vm", "--", "./absent"}).code, 127);
}

TEST_F(Vm, UsesKvmOnlyWithTheCpusHelpAndIfItMay) {
    const std::string qemu = wrap_qemu("echo \"$*\" | grep -o 'accel [a-z]*' >accelerator; exit 1");
    const bool has_kvm =
        Process({"sh", "-c", "[ -w /dev/kvm ] && grep -qwE 'vmx|svm' /proc/cpuinfo"})
            .finish()
            .code == 0;
    start_in_vm(":", {"--qemu", qemu}).finish();
    EXPECT_EQ(read_file(folder / "accelerator"), has_kvm ? "accel kvm\n" : "accel tcg\n");
    start_in_vm(":", {"--qemu", qemu, "--no-kvm"}).finish();
    EXPECT_EQ(read_file(folder / "accelerator"), "accel tcg\n");
}

// The rings and the virtqueues lose a wake-up now and then if they are not.
TEST_F(Vm, AtomicsOfAGuestWithOneCpuAreAtomicToTheHost) {
    Process guest = start({"run", "--vm", "--no-kvm", "--cpus", "1", "--memory", "300", "--qemu",
                           wrap_qemu("echo $$ >pid"), "--", COUNTER});
    ASSERT_EQ(guest.read_line(), "ready");
    const Mapping memory = map_memory_of_qemu(std::stoi(read_file(folder / "pid")));
    const std::span pages(reinterpret_cast<SharedCounter*>(memory.bytes().data()),
                          memory.bytes().size() / sizeof(SharedCounter));
    const auto page = std::ranges::find_if(pages, &SharedCounter::is_marked);
    ASSERT_NE(page, pages.end());

    constexpr std::uint64_t kAdded = 50'000'000;
    for (std::uint64_t i = 0; i < kAdded; ++i) ++page->count;
    page->is_over = true;
    EXPECT_EQ(guest.finish().output, std::to_string(kAdded) + '\n');
}

TEST_F(Vm, AGuestThatPanicsEndsTheRunWithItsConsole) {
    const Outcome outcome =
        start_in_vm(":", {"--qemu", wrap_qemu(R"(set -- "${@/#qemu=1/rdinit=/absent}")")}).finish();
    EXPECT_EQ(outcome.code, 125);
    EXPECT_THAT(outcome.errors,
                AllOf(HasSubstr("Kernel panic"), HasSubstr("the guest has stopped")));
}

TEST_F(Vm, AGuestThatNeverBootsIsGivenUp) {
    const Outcome outcome =
        start_in_vm(":", {"--boot-timeout", "1", "--qemu",
                          wrap_qemu("echo $$ >pid; echo stuck; set -- -S \"$@\"")})
            .finish();
    EXPECT_EQ(outcome.code, 125);
    EXPECT_THAT(outcome.errors, AllOf(HasSubstr("console: stuck"), HasSubstr("(--boot-timeout)")));
    EXPECT_FALSE(fs::exists("/proc/" + std::to_string(std::stoi(read_file(folder / "pid")))));
}

TEST_F(Vm, KillingQemuOrTheLauncherEndsTheOther) {
    for (const bool kills_qemu : {true, false}) {
        Process guest =
            start_in_vm("echo ready; exec sleep 600", {"--qemu", wrap_qemu("echo $$ >pid")});
        ASSERT_EQ(guest.read_line(), "ready");
        const Descendant qemu(std::stoi(read_file(folder / "pid")));
        kills_qemu ? qemu.send_signal(SIGKILL) : guest.send_signal(SIGKILL);
        EXPECT_EQ(guest.finish().errors.find("QEMU was killed") != std::string::npos, kills_qemu);
        qemu.wait_until_ended();
        wait_until([&] { return is_empty(runtime_folder); });
    }
}

}  // namespace
}  // namespace goldpipe::test
