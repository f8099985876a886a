// goldpipe run -- life_tests [--gtest_filter=FILTER] [--patience=SECONDS] [--host-driver]
//
// Runs each case in a new process, since many do what cannot be undone. With --here, the cases run
// in this process instead, which suits a debugger.
#include <png.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <cstring>
#include <optional>
#include <sstream>

#include "tests/life/cases.h"
#include "tests/support/shaders.h"

namespace goldpipe::test {
namespace {

Settings the_settings;
std::atomic<bool> is_leak_check_off = false;

/// This program, with the same settings.
Words this_program(const Words& arguments) {
    Words words{std::filesystem::read_symlink("/proc/self/exe"),
                "--patience=" + std::to_string(the_settings.patience.count())};
    if (the_settings.is_host_driver) words.emplace_back("--host-driver");
    words.insert(words.end(), arguments.begin(), arguments.end());
    return words;
}

Words command_for(const std::string& name) {
    return this_program({"--here", "--gtest_filter=" + name});
}

Words selected_cases() {
    const Words arguments{"--here", "--gtest_list_tests",
                          "--gtest_filter=" + GTEST_FLAG_GET(filter)};
    std::istringstream listing(Process(this_program(arguments)).finish().output);
    Words names;
    std::string suite;
    for (std::string line; std::getline(listing, line);) {
        std::string word;
        std::istringstream(line) >> word;
        if (line.starts_with(' ')) {
            names.push_back(suite + word);
        } else {
            suite = word;
        }
    }
    return names;
}

/// The cases grab their server and read their windows back, so no other test may share it.
class XServer {
public:
    XServer() { ::setenv("DISPLAY", (':' + process_.read_line()).c_str(), 1); }
    XServer(const XServer&) = delete;
    XServer& operator=(const XServer&) = delete;
    ~XServer() {
        ::kill(process_.pid(), SIGTERM);
        process_.finish();
    }

    static bool is_needed_by(const std::string& name) {
        return name.find("Xlib") != std::string::npos || name.find("Xcb") != std::string::npos;
    }

private:
    Process process_{{"/usr/bin/Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset",
                      "-extension", "GLX", "-screen", "0", "640x480x24"}};
};

int run_each_case_apart() {
    const Words names = selected_cases();
    std::optional<XServer> server;
    if (std::ranges::any_of(names, XServer::is_needed_by)) server.emplace();

    int failures = 0;
    for (const std::string& name : names) {
        const Outcome outcome = Process(command_for(name)).finish();
        if (const testing::AssertionResult result = has_succeeded(outcome); !result) {
            ++failures;
            std::cout << "FAILED  " << name << ": " << result.message() << std::endl;
            continue;
        }
        const bool was_skipped = outcome.output.find("[  SKIPPED ]") != std::string::npos;
        std::cout << (was_skipped ? "skipped " : "passed  ") << name << '\n'
                  << outcome.errors << std::flush;
    }
    std::cout << failures << " of " << names.size() << " cases failed\n";
    return failures == 0 && !names.empty() ? EXIT_SUCCESS : EXIT_FAILURE;
}

int run(const Words& arguments) {
    bool runs_here = false;
    for (const std::string& argument : arguments) {
        const std::string value = argument.substr(argument.find('=') + 1);
        if (argument == "--here") {
            runs_here = true;
        } else if (argument == "--host-driver") {
            the_settings.is_host_driver = true;
        } else if (argument.starts_with("--patience=")) {
            the_settings.patience = std::chrono::seconds(std::stoi(value));
        } else if (argument.starts_with("--second-part=")) {
            the_settings.message = value;
        } else {
            throw std::invalid_argument("unknown option " + argument);
        }
    }
    if (!runs_here) return run_each_case_apart();

    if (the_settings.is_host_driver) {
        ::unsetenv("__EGL_VENDOR_LIBRARY_FILENAMES");
        // To find its cache, Mesa looks the user up, for which the C library makes a socket.
        ::setenv("MESA_SHADER_CACHE_DISABLE", "true", 1);
    }
    ::alarm(the_settings.patience.count());
    return RUN_ALL_TESTS();
}

}  // namespace

const Settings& settings() {
    return the_settings;
}

testing::AssertionResult has_succeeded(const Outcome& outcome) {
    if (outcome.code == 0) return testing::AssertionSuccess();
    testing::AssertionResult failure = testing::AssertionFailure();
    if (outcome.signal == SIGALRM) {
        failure << "it hangs, and was ended after " << the_settings.patience.count() << " seconds";
    } else if (outcome.signal == SIGSYS) {
        failure << "it made a system call that it had forbidden";
    } else if (outcome.signal != 0) {
        failure << "it was killed: " << ::strsignal(outcome.signal);
    } else {
        failure << "it exited with " << outcome.code;
    }
    return failure << '\n' << outcome.output << outcome.errors;
}

testing::AssertionResult run_second_part(const SecondPart& part) {
    const testing::TestInfo& test = *testing::UnitTest::GetInstance()->current_test_info();
    const Words own = command_for(std::string(test.test_suite_name()) + '.' + test.name());
    Words words = part.prefix;
    words.insert(words.end(), own.begin(), own.end());
    words.push_back("--second-part=" + part.message);

    // The second part's alarm should ring first, so that what it has printed is shown.
    ::alarm(2 * the_settings.patience.count());
    const Outcome outcome = Process(words, part.prepare).finish();
    ::alarm(the_settings.patience.count());
    std::cerr << (outcome.code == 0 ? outcome.errors : "");
    return has_succeeded(outcome);
}

Words own_run(const Words& options) {
    const char* const variable = std::getenv("GOLDPIPE_ADDRESS");
    const std::string address = variable != nullptr ? variable : "shm:";
    Words words{GOLDPIPE_COMMAND, "run", "--headless", "--display", "400x400", "--transport"};
    words.push_back(address.substr(0, address.find(':')));
    words.insert(words.end(), options.begin(), options.end());
    words.emplace_back("--");
    return words;
}

ScratchFolder::ScratchFolder() {
    std::string name = std::filesystem::temp_directory_path() / "goldpipe-life-XXXXXX";
    if (::mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot make " + name);
    path_ = name;
}

ScratchFolder::~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
}

std::vector<Pixel> read_png(const std::string& path) {
    png_image image{.version = PNG_IMAGE_VERSION};
    if (png_image_begin_read_from_file(&image, path.c_str()) == 0) return {};
    image.format = PNG_FORMAT_RGBA;
    std::vector<Pixel> pixels(image.width * image.height);
    png_image_finish_read(&image, nullptr, pixels.data(), 0, nullptr);
    return pixels;
}

void skip_leak_check() {
    is_leak_check_off = true;
}

void expect_to_draw(Pixel colour) {
    const auto* const renderer = reinterpret_cast<const char*>(glGetString(GL_RENDERER));
    ASSERT_NE(renderer, nullptr) << "no context is current";
    ASSERT_NE(std::string_view(renderer).starts_with("goldpipe ("), the_settings.is_host_driver)
        << "the wrong driver draws: " << renderer;
    make_texture(1, 1, colour.data());
    draw_texture();
    EXPECT_EQ(pixel_at(1, 1), colour);
    EXPECT_EQ(glGetError(), GL_NO_ERROR);
}

}  // namespace goldpipe::test

extern "C" [[gnu::visibility("default")]] int __lsan_is_turned_off() {
    return goldpipe::test::is_leak_check_off ? 1 : 0;
}

int main(int argc, char** argv) {
    try {
        testing::InitGoogleTest(&argc, argv);
        return goldpipe::test::run({argv + 1, argv + argc});
    } catch (const std::exception& error) {
        std::cerr << "life_tests: " << error.what() << '\n';
        return EXIT_FAILURE;
    }
}
