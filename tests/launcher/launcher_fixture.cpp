#include "tests/launcher/launcher_fixture.h"

#include "host_decoder/public/renderer_process.h"

namespace goldpipe::test {

namespace fs = std::filesystem;

Session::Session(const Words& command, const std::function<void()>& prepare)
    : launcher(command, prepare),
      supervisor(std::stoi(launcher.read_line())),
      program(std::stoi(launcher.read_line())),
      renderer(supervisor.child_named(host::kRendererProgram)) {}

LauncherTest::LauncherTest() {
    // Not under TMPDIR, which may be too long for a socket's path.
    std::string name = "/tmp/goldpipe test XXXXXX";
    if (::mkdtemp(name.data()) == nullptr) throw_errno("mkdtemp");
    folder = fs::canonical(name);
    runtime_folder = folder / "runtime";
    fs::create_directory(runtime_folder);
    environment = {{"XDG_RUNTIME_DIR", runtime_folder}, {"DISPLAY", ""}, {"WAYLAND_DISPLAY", ""}};
}

LauncherTest::~LauncherTest() {
    EXPECT_TRUE(fs::is_empty(runtime_folder)) << "a socket or its folder was left behind";
    fs::remove_all(folder);
}

Process LauncherTest::start(Words arguments) const {
    arguments.insert(arguments.begin(), goldpipe);
    return Process(arguments, [this] { enter_environment(); });
}

Session LauncherTest::start_script(const std::string& script, const Words& options) const {
    return {script_command("echo $PPID; echo $$; " + script + "\nread -r; exit 0", options),
            [this] { enter_environment(); }};
}

Outcome LauncherTest::run_script(const std::string& script, const Words& options) const {
    return Process(script_command(script, options), [this] { enter_environment(); }).finish();
}

void LauncherTest::relocate_to(const fs::path& root) {
    const fs::path built = goldpipe.parent_path().parent_path();
    for (const char* const part : {"bin/goldpipe", "lib/goldpipe", "libexec/goldpipe"}) {
        fs::create_directories((root / part).parent_path());
        fs::copy(built / part, root / part, fs::copy_options::recursive);
    }
    goldpipe = root / "bin/goldpipe";
}

void LauncherTest::enter_environment() const {
    fs::current_path(folder);
    for (const auto& [name, value] : environment) ::setenv(name.c_str(), value.c_str(), 1);
    if (before_exec) before_exec();
}

Words LauncherTest::script_command(const std::string& script, const Words& options) const {
    Words command = {goldpipe, "run", "--", "bash", "-c", script};
    command.insert(command.begin() + 2, options.begin(), options.end());
    return command;
}

testing::Matcher<std::string> IsOneLineWith(const std::string& text) {
    return AllOf(MatchesRegex("goldpipe: [^\n]*\n"), HasSubstr(text));
}

}  // namespace goldpipe::test
