// What the program and the renderer are started with, and the status that comes back.
#include <fstream>

#include "tests/launcher/launcher_fixture.h"

namespace goldpipe::test {
namespace {

namespace fs = std::filesystem;

class Running : public LauncherTest {
protected:
    std::string guest_variable(const std::string& name, const Words& options = {}) const {
        return run_script("printf %s \"${" + name + "-unset}\"", options).output;
    }
};

TEST_F(Running, ExitsWithTheProgramsStatusAndSaysNothing) {
    for (const int code : {0, 1, 42, 255}) {
        const Outcome outcome = run_script("exit " + std::to_string(code), {"--headless"});
        EXPECT_EQ(outcome.code, code);
        EXPECT_EQ(outcome.output + outcome.errors, "");
    }
}

TEST_F(Running, TheProgramHasTheStandardStreams) {
    Process launcher = start({"run", "--", "sh", "-c", "cat; echo oops >&2"});
    launcher.write("hello\n");
    const Outcome outcome = launcher.finish();
    EXPECT_EQ(outcome.output, "hello\n");
    EXPECT_EQ(outcome.errors, "oops\n");
}

TEST_F(Running, TheProgramHasTheDescriptorsThatExecWouldGiveIt) {
    before_exec = [] {
        ::dup2(STDERR_FILENO, 40);
        ::close(STDIN_FILENO);
        ::close(STDERR_FILENO);
    };
    const Outcome direct = Process({"ls", "/proc/self/fd"}, before_exec).finish();
    const Outcome guest = run({"run", "--", "ls", "/proc/self/fd"});
    EXPECT_EQ(guest.code, 0);
    EXPECT_THAT(guest.output, AllOf(direct.output, HasSubstr("40")));
}

TEST_F(Running, AMissingProgramGives127) {
    const Outcome outcome = run({"run", "--", "./absent"});
    EXPECT_EQ(outcome.code, 127);
    EXPECT_THAT(outcome.errors, IsOneLineWith("cannot run './absent': No such file"));
}

TEST_F(Running, AFileThatIsNotExecutableGives126) {
    std::ofstream(folder / "notes") << "text";
    const Outcome outcome = run({"run", "--", "./notes"});
    EXPECT_EQ(outcome.code, 126);
    EXPECT_THAT(outcome.errors, IsOneLineWith("cannot run './notes': Permission denied"));
}

TEST_F(Running, TheSocketIsInAPrivateFolder) {
    const std::string prefix = (runtime_folder / "goldpipe-").string();
    EXPECT_THAT(guest_variable("GOLDPIPE_ADDRESS"), StartsWith("shm:" + prefix));
    EXPECT_THAT(guest_variable("GOLDPIPE_ADDRESS", {"--transport", "unix"}),
                StartsWith("unix:" + prefix));
    EXPECT_EQ(run_script(R"(s=${GOLDPIPE_ADDRESS#*:}; [ -S "$s" ] && stat -c %a "${s%/*}")").output,
              "700\n");
}

TEST_F(Running, AnUnusableRuntimeFolderIsPassedOver) {
    const fs::path too_long = folder / std::string(120, 'x');
    fs::create_directory(too_long);
    for (const fs::path& unusable : {too_long, folder / "absent", fs::path("."), fs::path()}) {
        environment["XDG_RUNTIME_DIR"] = unusable;
        environment["TMPDIR"] = runtime_folder;
        EXPECT_THAT(guest_variable("GOLDPIPE_ADDRESS"),
                    StartsWith("shm:" + runtime_folder.string()));
        environment["TMPDIR"] = unusable;
        EXPECT_THAT(guest_variable("GOLDPIPE_ADDRESS"), StartsWith("shm:/tmp/goldpipe-"));
    }
    EXPECT_TRUE(fs::is_empty(too_long));
}

TEST_F(Running, TcpUsesLoopbackAndAFreshTokenThatNoCommandLineShows) {
    Session session =
        start_script("echo $GOLDPIPE_ADDRESS; echo $GOLDPIPE_TOKEN", {"--transport", "tcp"});
    EXPECT_THAT(session.launcher.read_line(), MatchesRegex("tcp:127\\.0\\.0\\.1:[1-9][0-9]*"));
    const std::string token = session.launcher.read_line();
    EXPECT_THAT(token, MatchesRegex("[0-9a-f]{32}"));
    EXPECT_NE(token, guest_variable("GOLDPIPE_TOKEN", {"--transport", "tcp"}));
    for (const pid_t pid : {session.program.pid(), session.renderer.pid()}) {
        EXPECT_THAT(read_file(process_file(pid, "cmdline")), Not(HasSubstr(token)));
    }
    EXPECT_EQ(session.launcher.finish().errors, "");
}

TEST_F(Running, AnInheritedTokenIsRemoved) {
    environment["GOLDPIPE_TOKEN"] = "stale";
    EXPECT_EQ(guest_variable("GOLDPIPE_TOKEN"), "unset");
}

TEST_F(Running, TheRendererIsKeptFromTheProgramsTerminalAndStreams) {
    Session session = start_script();
    const pid_t renderer = session.renderer.pid();
    EXPECT_EQ(::getsid(renderer), renderer);
    EXPECT_EQ(fs::read_symlink(process_file(renderer, "fd/0")), "/dev/null");
    EXPECT_TRUE(fs::equivalent(process_file(renderer, "fd/1"), process_file(renderer, "fd/2")));
    EXPECT_EQ(session.launcher.finish().code, 0);
}

TEST_F(Running, ANestedRendererUsesTheHostsDriver) {
    environment["GOLDPIPE_ADDRESS"] = "shm:" + (folder / "outer").string();
    environment["__EGL_VENDOR_LIBRARY_FILENAMES"] = folder / "goldpipe_egl.json";
    const Outcome outcome = run({"demo", "--headless"});
    EXPECT_EQ(outcome.code, 0) << outcome.errors;
}

TEST_F(Running, PutsTheGlxVendorAheadOfTheUsersLibraries) {
    const std::string vendor = canonical(goldpipe).parent_path().parent_path() / "lib/goldpipe/glx";
    EXPECT_EQ(guest_variable("__GLX_VENDOR_LIBRARY_NAME"), "goldpipe");
    environment["LD_LIBRARY_PATH"] = "";
    EXPECT_EQ(guest_variable("LD_LIBRARY_PATH"), vendor);
    environment["LD_LIBRARY_PATH"] = "/opt/own";
    EXPECT_EQ(guest_variable("LD_LIBRARY_PATH"), vendor + ":/opt/own");
}

TEST_F(Running, FindsItsPartsFromAPathWithSpacesAndThroughALink) {
    relocate_to(folder / "new home");
    fs::create_symlink(goldpipe, folder / "link");
    goldpipe = folder / "link";
    EXPECT_EQ(guest_variable("__EGL_VENDOR_LIBRARY_FILENAMES"),
              folder / "new home/lib/goldpipe/goldpipe_egl.json");
}

TEST_F(Running, RefusesAPathThatLibglvndWouldSplit) {
    relocate_to(folder / "a:b");
    const Outcome outcome = run_script("echo started");
    EXPECT_EQ(outcome.code, 125);
    EXPECT_EQ(outcome.output, "");
    EXPECT_THAT(outcome.errors, IsOneLineWith("holds a ':'"));
}

TEST_F(Running, NamesAMissingPart) {
    relocate_to(folder / "copy");
    const fs::path renderer = folder / "copy/libexec/goldpipe/goldpipe-renderer";
    fs::remove(renderer);
    const Outcome outcome = run_script("echo started");
    EXPECT_EQ(outcome.code, 125);
    EXPECT_EQ(outcome.output, "");
    EXPECT_THAT(outcome.errors, IsOneLineWith(renderer));
}

}  // namespace
}  // namespace goldpipe::test
