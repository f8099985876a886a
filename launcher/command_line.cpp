#include "launcher/command_line.h"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <map>

#include "launcher/layout.h"
#include "launcher/output_file.h"

namespace goldpipe::launcher {
namespace {

const std::vector<std::string> kDemos = {"goldfish"};

struct DemoOptions {
    std::string name = kDemos.front();
    bool headless = false;
    std::optional<std::string> screenshot;
};

/// CLI11 never sees what follows "--", so the usage line has to be told about it.
struct ProgramUsage : CLI::Formatter {
    std::string make_usage(const CLI::App* /*app*/, std::string name) const override {
        return "Usage: " + name + " [OPTIONS] -- PROGRAM [ARG...]\n";
    }
};

[[noreturn]] void throw_usage(const std::string& mistake) {
    throw Failure(kUsageError, mistake + " (see goldpipe --help)");
}

void add_session_options(CLI::App& command, SessionOptions& session, bool& headless) {
    std::map<std::string, Transport> transports;
    for (const Transport each : {Transport::kSharedMemory, Transport::kUnix, Transport::kTcp}) {
        transports.emplace(to_string(each), each);
    }
    const auto choose = [&session, transports](const std::string& name) {
        session.transport = transports.at(name);
    };
    command.add_option_function<std::string>("--transport", choose, "The pipe (default: shm)")
        ->check(CLI::IsMember(transports).description(""))
        ->type_name("shm|unix|tcp");
    command.add_flag("--headless", headless, "Open no window of goldpipe's own");
    command.add_option("--stats", session.stats, "Write the pipe's counters when the run ends")
        ->type_name("FILE.json");
}

void add_demo_options(CLI::App& command, DemoOptions& demo) {
    command.add_option("NAME", demo.name, "The scene (default: " + demo.name + ")")
        ->check(CLI::IsMember(kDemos).description(""))
        ->type_name("");
    command.add_option("--screenshot", demo.screenshot, "Save the last frame")
        ->type_name("FILE.png");
}

std::vector<std::string> demo_command(const DemoOptions& demo) {
    std::vector<std::string> command = {libexec_program("goldpipe-demo-" + demo.name)};
    if (demo.headless) command.emplace_back("--headless");
    if (demo.screenshot) {
        require_writable(*demo.screenshot);
        command.insert(command.end(), {"--screenshot", *demo.screenshot});
    }
    return command;
}

}  // namespace

std::variant<SessionOptions, ExitStatus> parse_command_line(std::span<char* const> argv) {
    SessionOptions session;
    DemoOptions demo_options;

    CLI::App app("Runs OpenGL ES programs as guests of a renderer on the host's GPU.", "goldpipe");
    app.set_version_flag("--version", "goldpipe " GOLDPIPE_VERSION, "Print the version and exit");
    app.require_subcommand(0, 1)->allow_extras();
    app.footer("A command's options: goldpipe run --help, goldpipe demo --help");

    CLI::App& run = *app.add_subcommand("run", "Run a program as a guest and exit with its status");
    run.formatter(std::make_shared<ProgramUsage>())->footer("");
    add_session_options(run, session, demo_options.headless);

    CLI::App& demo = *app.add_subcommand("demo", "Show a scene, or save it if there is no display");
    demo.footer("");
    add_session_options(demo, session, demo_options.headless);
    add_demo_options(demo, demo_options);

    // The program's words bypass CLI11, which would read "[a,b]" as a list.
    const auto separator = std::find(argv.begin(), argv.end(), std::string_view("--"));
    if (separator != argv.end()) session.command.assign(separator + 1, argv.end());
    try {
        app.parse(static_cast<int>(separator - argv.begin()), argv.data());
    } catch (const CLI::Success& answer) {
        return ExitStatus::from_code(app.exit(answer));
    } catch (const CLI::ParseError& error) {
        throw_usage(error.what());
    }

    if (const auto extras = app.remaining(true); !extras.empty()) {
        const std::string& word = extras.front();
        if (word.starts_with('-')) throw_usage("unknown option '" + word + "'");
        if (run) throw_usage("put -- before the program: goldpipe run -- " + word);
        throw_usage((demo ? "unexpected argument '" : "unknown command '") + word + "'");
    }
    if (!run && !demo) throw_usage("a command is needed: run or demo");
    if (run && session.command.empty()) throw_usage("a program is needed: goldpipe run -- PROGRAM");
    if (demo && !session.command.empty()) throw_usage("demo takes no program");

    if (session.stats) require_writable(*session.stats);
    if (demo) session.command = demo_command(demo_options);
    return session;
}

}  // namespace goldpipe::launcher
