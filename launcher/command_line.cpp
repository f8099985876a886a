#include "launcher/command_line.h"

#include <CLI/CLI.hpp>

#include "launcher/doctor.h"
#include "launcher/layout.h"
#include "launcher/option_values.h"
#include "launcher/output_file.h"
#include "launcher/service/service.h"
#include "launcher/session/session.h"

namespace goldpipe::launcher {
namespace {

const std::vector<std::string> kDemos = {"toolkit", "boot", "goldfish"};

/// CLI11 never sees what follows "--", so the usage line has to be told about it.
struct ProgramUsage : CLI::Formatter {
    std::string make_usage(const CLI::App* /*app*/, std::string name) const override {
        return "Usage: " + name + " [OPTIONS] -- PROGRAM [ARG...]\n";
    }
};

template <typename Value>
void add_choice(CLI::App& command, const char* option, std::optional<Value>& target,
                std::vector<std::optional<Value>> values, const char* help) {
    std::map<std::string, std::optional<Value>> by_name;
    std::string names;
    for (const std::optional<Value>& value : values) {
        const std::string name(value ? to_string(*value) : "auto");
        by_name.emplace(name, value);
        names += (names.empty() ? "" : "|") + name;
    }
    const auto choose = [&target, by_name](const std::string& name) { target = by_name.at(name); };
    command.add_option_function<std::string>(option, choose, help)
        ->check(CLI::IsMember(by_name).description(""))
        ->type_name(names);
}

void add_device_option(CLI::App& command, auto& device) {
    command.add_option("--gpu-device", device, "Which of the host's GPUs, as doctor numbers them")
        ->check(CLI::Range(0, 1023).description(""))
        ->type_name("N");
}

void add_driver_options(CLI::App& command, SessionOptions& session) {
    add_choice(command, "--gpu", session.gpu,
               {std::nullopt, GpuMode::kHost, GpuMode::kSoftware, GpuMode::kGuest},
               "Who draws (default: auto, which is the host, or else software)");
    add_device_option(command, session.device);
    const auto add_property = [&session](const std::string& text) {
        session.properties.push_back(text);
    };
    command
        .add_option_function<std::string>("--prop", add_property,
                                          "Set a guest property; repeatable")
        ->trigger_on_parse()
        ->type_name("KEY=VALUE");
    command
        .add_option("--prop-file", session.property_file, "Read guest properties from a build.prop")
        ->type_name("FILE");
    const auto set_host = [&session](const std::string& text) {
        session.connect = parse_address("--connect", text);
    };
    command
        .add_option_function<std::string>("--connect", set_host,
                                          "Use a running host: unix:PATH or tcp:HOST:PORT")
        ->type_name("ADDRESS");
}

void add_session_options(CLI::App& command, SessionOptions& session) {
    add_driver_options(command, session);
    add_choice(command, "--transport", session.transport,
               {Transport::kSharedMemory, Transport::kUnix, Transport::kTcp},
               "The pipe (default: shm)");
    command.add_flag("--headless", session.headless, "Compose with no window");
    const auto set_size = [&session](const std::string& text) {
        session.display.extent = parse_display_size("--display", text);
    };
    command
        .add_option_function<std::string>("--display", set_size,
                                          "The display's size (default: 1280x720)")
        ->type_name("WxH");
    command
        .add_option("--screenshot", session.screenshot, "Save the last frame that showed a surface")
        ->type_name("FILE.png");
    command.add_option("--stats", session.stats, "Write the pipe's counters when the run ends")
        ->type_name("FILE.json");
}

void add_service_options(CLI::App& command, ServiceOptions& service) {
    const auto add_address = [&service](const std::string& text) {
        service.addresses.push_back(parse_address("--listen", text));
    };
    command
        .add_option_function<std::string>("--listen", add_address,
                                          "unix:PATH or tcp:HOST:PORT; repeatable")
        ->trigger_on_parse()
        ->type_name("ADDRESS");
    command.add_option("--max-guests", service.most_guests, "Refuse any more (default: 64)")
        ->check(CLI::Range(1, 4096).description(""))
        ->type_name("N");
    add_device_option(command, service.device);
    command.add_flag("--headless", service.headless, "Open no windows");
}

void check_session(const SessionOptions& session) {
    if (session.connect && session.transport &&
        (session.connect->transport == Transport::kTcp) != (session.transport == Transport::kTcp)) {
        throw_usage("--transport " + std::string(to_string(*session.transport)) + " cannot reach " +
                    to_string(*session.connect));
    }
    for (const std::optional<std::string>& file : {session.stats, session.screenshot}) {
        if (file) require_writable(*file);
    }
}

}  // namespace

std::function<ExitStatus()> parse_command_line(std::span<char* const> argv) {
    SessionOptions session;
    ServiceOptions service;
    std::string demo_name = kDemos.front();

    CLI::App app("Runs OpenGL ES programs as guests of a renderer on the host's GPU.", "goldpipe");
    app.set_version_flag("--version", "goldpipe " GOLDPIPE_VERSION, "Print the version and exit");
    app.require_subcommand(0, 1)->allow_extras();
    app.footer("A command's options: goldpipe COMMAND --help");

    CLI::App& run = *app.add_subcommand("run", "Run a program as a guest and exit with its status");
    run.formatter(std::make_shared<ProgramUsage>());
    add_session_options(run, session);
    CLI::App& demo = *app.add_subcommand("demo", "Show a scene, or save it if there is no display");
    demo.add_option("NAME", demo_name, "toolkit (the default), boot or goldfish")
        ->check(CLI::IsMember(kDemos).description(""))
        ->type_name("");
    add_session_options(demo, session);
    CLI::App& host = *app.add_subcommand("host", "Serve the guests that run with --connect");
    add_service_options(host, service);
    CLI::App& doctor =
        *app.add_subcommand("doctor", "Say which driver a guest gets and why, and test each");
    add_driver_options(doctor, session);
    for (CLI::App* const command : app.get_subcommands({})) command->footer("");

    // The program's words bypass CLI11, which would read "[a,b]" as a list.
    const auto separator = std::find(argv.begin(), argv.end(), std::string_view("--"));
    if (separator != argv.end()) session.command.assign(separator + 1, argv.end());
    try {
        app.parse(static_cast<int>(separator - argv.begin()), argv.data());
    } catch (const CLI::Success& answer) {
        return [code = app.exit(answer)] { return ExitStatus::from_code(code); };
    } catch (const CLI::ParseError& error) {
        throw_usage(error.what());
    }

    const std::vector<CLI::App*> chosen = app.get_subcommands();
    if (const auto extras = app.remaining(true); !extras.empty()) {
        const std::string& word = extras.front();
        if (word.starts_with('-')) throw_usage("unknown option '" + word + "'");
        if (run) throw_usage("put -- before the program: goldpipe run -- " + word);
        throw_usage((chosen.empty() ? "unknown command '" : "unexpected argument '") + word + "'");
    }
    if (chosen.empty()) throw_usage("a command is needed, such as run or demo");
    if (run && session.command.empty()) throw_usage("a program is needed: goldpipe run -- PROGRAM");
    if (!run && !session.command.empty())
        throw_usage(chosen.front()->get_name() + " takes no program");
    if (host && service.addresses.empty()) throw_usage("host needs --listen ADDRESS");
    if (host) return [service] { return run_service(service); };
    if (doctor) return [session] { return run_doctor(session); };

    check_session(session);
    session.is_demo = demo.parsed();
    if (demo) session.command = {libexec_program("goldpipe-demo-" + demo_name)};
    return [session] { return run_session(session); };
}

}  // namespace goldpipe::launcher
