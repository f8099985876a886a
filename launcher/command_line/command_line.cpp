#include "launcher/command_line/command_line.h"

#include <CLI/CLI.hpp>
#include <iostream>

#include "launcher/command_line/manual_page.h"
#include "launcher/command_line/option_checks.h"
#include "launcher/command_line/option_kinds.h"
#include "launcher/files/layout.h"
#include "launcher/options/values.h"

namespace goldpipe::launcher {
namespace {

using CLI::App;
using CLI::Option;

const std::vector<std::string> kDemos = {"toolkit", "boot", "goldfish"};
constexpr double kUsualStillSeconds = 0.5;

/// CLI11 never sees what follows "--", so the usage line has to be told about it.
struct ProgramUsage : CLI::Formatter {
    std::string make_usage(const App* /*app*/, std::string name) const override {
        return "Usage: " + name + " [OPTIONS] -- PROGRAM [ARG...]\n";
    }
};

void add_device_option(App& command, auto& device) {
    add_number(command, "--gpu-device", "N", "Which of the host's GPUs, as doctor numbers them",
               device, 0, 1023);
}

Option* add_authority_option(App& command, std::optional<std::string>& authority) {
    return add_text(command, "--tls-ca", "FILE.pem",
                    "Use TLS, and trust the certificates in this file", authority);
}

void add_identity_options(App& command, const char* help, AccessOptions& access) {
    Option* const certificate =
        add_text(command, "--tls-cert", "FILE.pem", help, access.tls_certificate);
    certificate->needs(add_text(command, "--tls-key", "FILE.pem", "Its private key", access.tls_key)
                           ->needs(certificate));
}

/// Returns them all.
std::vector<Option*> add_safeguards(App& command, Safeguards& safeguards) {
    host::Limits& limits = safeguards.limits;
    std::vector<Option*> options{
        add_number(command, "--max-gpu-memory", "MIB", "A guest's GPU memory", limits.gpu_mebibytes,
                   1, 1 << 20),
        add_number(command, "--max-objects", "N", "Its GL and EGL objects", limits.objects, 1,
                   1 << 30),
        add_number(command, "--max-contexts", "N", "Its contexts", limits.contexts, 1, 1 << 20),
        add_number(command, "--max-streams", "N", "Its threads and colour buffers", limits.streams,
                   1, 1 << 20),
        add_number(command, "--max-message", "MIB", "The data of one call",
                   limits.message_mebibytes, 1, wire::kMaxBody >> 20),
        add_number(command, "--handshake-timeout", "MS", "The time to say who it is",
                   limits.handshake_milliseconds, 1, 3'600'000),
        add_number(command, "--watchdog", "SECONDS", "Kill a renderer that hangs; 0 for never",
                   safeguards.watchdog_seconds, 0, 86'400),
        command.add_flag("--no-sandbox", safeguards.has_no_sandbox,
                         "For a driver or a debugger that needs more")};
    for (Option* const option : options) option->group("Limits");
    return options;
}

void add_driver_options(App& command, SessionOptions& session) {
    add_choice(command, "--gpu", session.gpu,
               {std::nullopt, GpuMode::kHost, GpuMode::kSoftware, GpuMode::kGuest},
               "Who draws (default: auto, which is the host, or else software)");
    add_device_option(command, session.device);
    add_value(command, "--prop", "KEY=VALUE", "Set a guest property; repeatable",
              [&session](const std::string& text) { session.properties.push_back(text); })
        ->trigger_on_parse();
    add_text(command, "--prop-file", "FILE", "Read guest properties from a build.prop",
             session.property_file);
    Option* const connect = add_address(
        command, "--connect", "Use a running host: unix:PATH or tcp:HOST:PORT", session.connect);
    add_authority_option(command, session.tls_authority)->needs(connect);
}

void add_vm_options(App& command, VmOptions& vm) {
    Option* const wanted =
        command.add_flag("--vm", vm.is_wanted, "Run it in a QEMU guest")->group("VM");
    for (Option* const option :
         {add_number(command, "--memory", "MIB", "The guest's memory", vm.mebibytes, 192, 1 << 20),
          add_number(command, "--cpus", "N", "Its CPUs", vm.cpus, 1, 255),
          command.add_flag("--no-kvm", vm.avoids_kvm, "Emulate its CPUs, even where there is KVM"),
          command.add_flag("--console", vm.shows_console,
                           "Show its kernel's console on the display"),
          command.add_flag("--kms", vm.drives_kms,
                           "Start no composer: the program is a compositor, or drives KMS"),
          add_number(command, "--boot-timeout", "SECONDS", "Give up on it after this",
                     vm.boot_seconds, 1, 86'400),
          add_text(command, "--qemu", "PROGRAM", "Use this qemu-system-x86_64", vm.qemu),
          add_text(command, "--kernel-root", "FOLDER",
                   "Boot the kernel package that is unpacked here", vm.kernel_root)})
        option->group("VM")->needs(wanted);
}

void add_window_options(App& command, const char* display_help, const char* clipboard_help,
                        host::DisplayMode& display, host::WindowSettings& window) {
    add_value(command, "--display", "WxH", display_help, [&](const std::string& text) {
        display.extent = parse_display_size("--display", text);
        window.is_followed = false;
    });
    add_value(command, "--clipboard", "on|off", clipboard_help, [&window](const std::string& text) {
        window.shares_clipboard = text == "on";
    })->check(CLI::IsMember({"on", "off"}).description(""));
}

/// A display that nobody has sized holds as much at any scale.
void finish_display(SessionOptions& session) {
    Extent& extent = session.display.extent;
    if (const int quarters = session.window.scale_quarters;
        quarters != 0 && session.window.is_followed)
        extent = {extent.width * quarters / 4, extent.height * quarters / 4};
    if (session.is_demo) session.window.is_followed = false;  // A demo lays itself out only once.
}

void add_session_options(App& command, SessionOptions& session) {
    add_driver_options(command, session);
    add_choice(command, "--transport", session.transport,
               {Transport::kSharedMemory, Transport::kUnix, Transport::kTcp, Transport::kVirtioGpu,
                Transport::kVirtioSerial},
               "The pipe (default: shm, or virtio-gpu for a VM)");
    command.add_flag("--headless", session.headless, "Compose with no window");
    add_window_options(command, "Fix the display's size (default: the window's, at first 1280x720)",
                       "Copy and paste text with the host (default: on)", session.display,
                       session.window);
    add_value(command, "--scale", "N",
              "Enlarge windows by this, from 1 to 4 (default: the desktop's)",
              [&session](const std::string& text) {
                  session.window.scale_quarters = parse_scale("--scale", text);
              });
    command.add_flag_callback(
        "--fullscreen", [&session] { session.window.is_fullscreen = true; },
        "Open the window on the whole screen; Ctrl+Alt+F switches");
    add_choice(command, "--x11", session.x11, {X11Mode::kComposer, X11Mode::kHost},
               "Where X11 windows go (default: host if DISPLAY is set, else composer)");
    add_text(command, "--screenshot", "FILE.png", "Save the last frame that showed a surface",
             session.screenshot);
    add_text(command, "--stats", "FILE.json", "Write the pipe's counters and the costliest calls",
             session.stats);
    add_text(command, "--trace", "FILE.json", "Write a trace, for Perfetto", session.trace);
    add_text(command, "--record", "FILE", "Write a capture, for goldpipe replay", session.record);
    add_text(command, "--video", "FILE", "Record the display, as .mp4 or .webm", session.video);
    command.add_flag("--require-pipe", session.requires_pipe,
                     "Exit with 125 unless there was GL, and all of it went through the pipe");
    add_address(command, "--control", "Serve goldpipe ctl and gRPC: unix:PATH or tcp:HOST:PORT",
                session.control);
    add_address(command, "--vnc", "Serve the display to VNC viewers, and take their input",
                session.vnc);
    add_identity_options(command, "For --control on TCP, and for --vnc with a password",
                         session.access);
    add_vm_options(command, session.vm);
    // A host has limits of its own.
    for (Option* const option : add_safeguards(command, session.safeguards))
        option->excludes("--connect");
}

void add_replay_options(App& command, ReplayOptions& replay) {
    add_text(command, "FILE", "", "What --record wrote", replay.file)->required();
    add_number(command, "--frame", "N", "Stop at this frame; the first is 1", replay.last_frame, 1,
               INT64_MAX);
    Option* const dump =
        command.add_flag("--dump", replay.dumps, "Print the calls, with their results and errors");
    command.add_flag("--errors", replay.dumps_only_errors, "Print only the calls that failed")
        ->needs(dump);
    add_text(command, "--video", "FILE", "Record the display, as .mp4 or .webm", replay.video)
        ->excludes(dump);
    add_text(command, "--screenshot", "FILE.png", "Save the last frame that showed a surface",
             replay.screenshot)
        ->excludes(dump);
    add_text(command, "--frame-times", "FILE.csv", "Write how long each frame took",
             replay.frame_times)
        ->excludes(dump);
    command.add_flag("--headless", replay.headless, "Open no window, and go as fast as possible");
    add_device_option(command, replay.device);
    add_safeguards(command, replay.safeguards);
}

void add_service_options(App& command, ServiceOptions& service) {
    add_addresses(command, "--listen", "For guests: unix:PATH or tcp:HOST:PORT; repeatable",
                  service.addresses);
    add_addresses(command, "--vhost-user", "For a VMM's GPU device: unix:PATH", service.vhost_user);
    add_addresses(command, "--virtio-serial", "For a VMM's serial port: unix:PATH",
                  service.virtio_serial);
    add_addresses(command, "--control", "For gRPC and goldpipe ctl", service.control);
    add_addresses(command, "--metrics", "For Prometheus, over HTTP", service.metrics);
    add_value(command, "--socket-mode", "OCTAL", "Who may use its Unix sockets (default: 600)",
              [&service](const std::string& text) {
                  service.access.socket_mode = parse_file_mode("--socket-mode", text);
              });
    add_identity_options(command, "Use TLS on all TCP, with this certificate", service.access);
    add_device_option(command, service.device);
    command.add_flag("--headless", service.headless, "Open no windows");
    add_window_options(command, "Fix a VM's display (default: its window's, at first 1280x720)",
                       "Let guests copy and paste text with the host (default: off)",
                       service.display, service.window);
    add_number(command, "--max-guests", "N", "Refuse any more", service.most_guests, 1, 4096)
        ->group("Limits");
    add_number(command, "--max-total-memory", "MIB", "All renderers' memory together",
               service.total_mebibytes, 1, 1 << 30)
        ->group("Limits");
    add_safeguards(command, service.safeguards);
}

void add_ctl_options(App& command, CtlOptions& ctl, bool has_separator) {
    using Action = CtlOptions::Action;
    add_address(command, "--control", "A host's or a run's: unix:PATH or tcp:HOST:PORT",
                ctl.control)
        ->required();
    add_authority_option(command, ctl.tls_authority);
    add_value(command, "--guest", "ID", "Which guest, if there are several",
              [&ctl](const std::string& text) {
                  ctl.guest = parse_number("--guest", text, 1, INT64_MAX);
              });
    command.require_subcommand(0, 1);
    const auto add = [&](const char* name, const char* help, Action action) -> App& {
        return *command.add_subcommand(name, help)->fallthrough()->callback([&ctl, action] {
            ctl.action = action;
        });
    };
    const auto add_halves = [&](App& to) {
        to.add_flag("--down", ctl.only_presses, "Only press")
            ->excludes(to.add_flag("--up", ctl.only_releases, "Only release"));
    };
    const auto add_vector = [&](App& to, const char* x, const char* y) {
        add_real(to, "X", "", x, ctl.x)->required();
        add_real(to, "Y", "", y, ctl.y)->required();
    };

    add("status", "List the guests and their counters", Action::kStatus)
        .add_flag("--json", ctl.wants_json, "For scripts");
    add("metrics", "Print the same in Prometheus's format", Action::kMetrics);
    add_text(add("screenshot", "Save a guest's last frame", Action::kScreenshot), "FILE", "",
             "A PNG file", ctl.path)
        ->required();

    App& frames = add("frames", "Save a guest's frames as they come", Action::kFrames);
    add_text(frames, "FOLDER", "", "For 000001.png and so on", ctl.path)->required();
    add_number(frames, "--count", "N", "Stop after this many", ctl.count, 1, INT64_MAX);
    add_number(frames, "--rate", "N", "At most this many a second", ctl.rate, 1, 240);

    App& video = add("video", "Record a guest's display, until it ends or Ctrl-C", Action::kVideo);
    add_text(video, "FILE", "", "Its name ends in .mp4 or .webm", ctl.path)->required();
    add_seconds(video, "--seconds", "Stop after this long", ctl.seconds);
    add_value(command, "--video", "FILE", "The same as the command video",
              [&ctl](const std::string& path) {
                  ctl.action = Action::kVideo;
                  ctl.path = path;
              });

    add("windows", "List a guest's windows, from the top down", Action::kWindows)
        .add_flag("--json", ctl.wants_json, "For scripts");
    App& wait = add("wait", "Wait for a window, or for these things in turn", Action::kWait);
    wait.add_flag("--window", ctl.wants_window, "For any window");
    add_text(wait, "--title", "TEXT", "For a window that has this in its title", ctl.title);
    add_number(wait, "--frames", "N", "For this many more frames", ctl.frames, 1, INT64_MAX);
    wait.add_flag_callback(
        "--still", [&ctl] { ctl.still_seconds = ctl.still_seconds.value_or(kUsualStillSeconds); },
        "Until the picture has not changed for half a second");
    add_seconds(wait, "--still-for", "The same, for this long", ctl.still_seconds);
    add_seconds(wait, "--timeout", "Fail after this (default: 30)", ctl.timeout_seconds);

    add_text(add("type", "Type text, whatever the guest's layout", Action::kType), "TEXT", "",
             "Put -- before one that starts with a hyphen", ctl.text)
        ->required(!has_separator);
    App& key = add("key", "Press keys together, and release them", Action::kKey);
    key.add_option("KEY", ctl.keys, "As Linux names them: a, 1, enter, leftctrl")
        ->required()
        ->type_name("");
    add_halves(key);
    add_vector(add("move", "Move the pointer", Action::kMove), "Pixels from the left",
               "Pixels from the top");
    App& click = add("click", "Press a button of the pointer, and release it", Action::kClick);
    add_text(click, "BUTTON", "", "left (the default), middle or right", ctl.button);
    add_halves(click);
    add_vector(add("scroll", "Turn the pointer's wheel", Action::kScroll), "Notches rightwards",
               "Notches downwards");

    App& display = add("display", "Change a guest's display, and print it", Action::kDisplay);
    add_size(display, "--size", "As the guest sees it", ctl.size);
    add_number(display, "--rotation", "DEGREES", "0, 90, 180 or 270, clockwise", ctl.rotation, 0,
               270);
    add_real(display, "--refresh", "HERTZ", "From 1 to 1000", ctl.refresh);
    add("end", "End a guest", Action::kEnd);
}

void refuse_extras(const App& app, const App& run) {
    const std::vector<std::string> extras = app.remaining(true);
    if (extras.empty()) return;
    const std::string& word = extras.front();
    if (word.starts_with('-')) throw_usage("unknown option '" + word + "'");
    if (run) throw_usage("put -- before the program: goldpipe run -- " + word);
    throw_usage((app.get_subcommands().empty() ? "unknown command '" : "unexpected argument '") +
                word + "'");
}

/// `words` are those after "--".
void finish_ctl(const App& command, std::vector<std::string>& words, CtlOptions& ctl) {
    const bool has_action = !command.get_subcommands().empty();
    if (command.count("--video") != 0 && has_action)
        throw_usage("--video is a command of its own, and takes no other");
    if (command.count("--video") == 0 && !has_action)
        throw_usage("ctl needs a command, such as status");
    if (ctl.action != CtlOptions::Action::kType) return;
    if (words.size() + ctl.text.has_value() != 1) throw_usage("type takes one text, in quotes");
    if (!ctl.text) ctl.text = std::exchange(words, {}).front();
}

Command checked(auto options) {
    check_options(options);
    return options;
}

}  // namespace

Command parse_command_line(std::span<char* const> argv) {
    SessionOptions session;
    ReplayOptions replaying;
    ServiceOptions service;
    CtlOptions control;
    std::string demo_name = kDemos.front();

    // The program's words bypass CLI11, which would read "[a,b]" as a list.
    const auto separator = std::find(argv.begin(), argv.end(), std::string_view("--"));
    if (separator != argv.end()) session.command.assign(separator + 1, argv.end());

    App app("Runs OpenGL programs as guests of a renderer on the host's GPU.", "goldpipe");
    app.set_version_flag("--version", "goldpipe " GOLDPIPE_VERSION, "Print the version and exit");
    const Option* const manual =
        app.add_flag("--man-page")->description("Print the man page and exit");
    app.require_subcommand(0, 1)->allow_extras();

    App& run = *app.add_subcommand("run", "Run a program as a guest and exit with its status");
    run.formatter(std::make_shared<ProgramUsage>());
    add_session_options(run, session);
    App& demo = *app.add_subcommand("demo", "Show a scene, or save it if there is no display");
    add_text(demo, "NAME", "", "toolkit (the default), boot or goldfish", demo_name)
        ->check(CLI::IsMember(kDemos).description(""));
    add_session_options(demo, session);
    App& replay = *app.add_subcommand("replay", "Draw a capture again, or print its calls");
    add_replay_options(replay, replaying);
    App& host = *app.add_subcommand("host", "Serve many guests, until SIGTERM");
    add_service_options(host, service);
    App& ctl = *app.add_subcommand("ctl", "Watch and control a host's guests, or a run's");
    add_ctl_options(ctl, control, separator != argv.end());
    App& doctor =
        *app.add_subcommand("doctor", "Say which driver a guest gets and why, and test each");
    add_driver_options(doctor, session);
    bool is_thorough = false;
    doctor.add_flag("--thorough", is_thorough,
                    "Also compare the pipe with the host's driver, in a report to send us");
    app.footer("A command's options: goldpipe COMMAND --help");

    try {
        app.parse(static_cast<int>(separator - argv.begin()), argv.data());
    } catch (const CLI::Success& answer) {
        return ExitStatus::from_code(app.exit(answer));
    } catch (const CLI::ParseError& error) {
        throw_usage(error.what());
    }
    refuse_extras(app, run);

    if (*manual) {
        write_manual_page(std::cout, app);
        return ExitStatus::from_code(0);
    }
    if (app.get_subcommands().empty()) throw_usage("a command is needed, such as run or demo");
    if (run && session.command.empty()) throw_usage("a program is needed: goldpipe run -- PROGRAM");
    if (ctl) finish_ctl(ctl, session.command, control);
    if (!run && !session.command.empty())
        throw_usage(app.get_subcommands().front()->get_name() + " takes no program");

    if (replay) return checked(replaying);
    if (host) return checked(service);
    if (ctl) return checked(control);
    if (doctor) return DoctorOptions{session, is_thorough};
    session.is_demo = demo.parsed();
    finish_display(session);
    if (demo) session.command = {libexec_program("goldpipe-demo-" + demo_name)};
    return checked(session);
}

}  // namespace goldpipe::launcher
