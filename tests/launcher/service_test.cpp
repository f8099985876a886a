// `goldpipe host`, with guests that join it by --connect.

#include <csignal>
#include <list>
#include <thread>

#include "host_decoder/public/renderer_process.h"
#include "tests/launcher/launcher_fixture.h"
#include "tests/launcher/picture.h"
#include "transport/pipe/socket.h"

namespace goldpipe::test {
namespace {

namespace fs = std::filesystem;

constexpr const char* kToken = "sixteen letters or more";

class Service : public LauncherTest {
protected:
    void serve(Words options = {}, const std::string& where = "unix:runtime/host") {
        options.insert(options.begin(), {goldpipe, "host", "--listen", where});
        host.emplace(options, [this] { enter_environment(); });
        address = host->read_line().substr(std::string("Listening on ").size());
    }

    void TearDown() override {
        if (!host) return;
        host->send_signal(SIGTERM);
        EXPECT_EQ(host->finish().code, 0);
    }

    Outcome draw(Words options = {}) const {
        options.insert(options.begin(), {"demo", "boot", "--gpu", "host", "--connect", address});
        return run(options);
    }

    /// A guest that runs `script` once it has been sent a line.
    Process& join(const std::string& script = ":") {
        Process& guest =
            guests.emplace_back(Words{goldpipe, "run", "--gpu", "host", "--connect", address, "--",
                                      "bash", "-c", "echo; read -r; " + script},
                                [this] { enter_environment(); });
        guest.read_line();
        return guest;
    }

    [[nodiscard]] long open_descriptors() const {
        return std::distance(fs::directory_iterator("/proc/" + std::to_string(host->pid()) + "/fd"),
                             {});
    }

    [[nodiscard]] std::string triangle() const {
        return '"' + (goldpipe.parent_path() / "../libexec/goldpipe/goldpipe-triangle").string() +
               '"';
    }

    std::optional<Process> host;
    std::string address;
    std::list<Process> guests;
};

TEST_F(Service, DrawsWhatARunsOwnRendererDraws) {
    ASSERT_EQ(run({"demo", "boot", "--screenshot", "expected"}).code, 0);
    serve();
    for (const std::string transport : {"shm", "unix"}) {
        const Outcome outcome =
            draw({"--transport", transport, "--screenshot", transport, "--stats", "stats"});
        EXPECT_EQ(outcome.errors, "");
        EXPECT_TRUE(read_file(folder / transport) == read_file(folder / "expected"));
        EXPECT_THAT(read_file(folder / "stats"), HasSubstr('"' + transport + '"'));
    }
}

TEST_F(Service, GivesEachGuestADisplayOfItsOwn) {
    serve();
    for (int width = 800; width < 806; ++width) {
        guests.emplace_back(
            Words{goldpipe, "demo", "boot", "--gpu", "host", "--connect", address, "--display",
                  std::to_string(width) + "x600", "--screenshot", std::to_string(width)},
            [this] { enter_environment(); });
    }
    for (int width = 800; Process & guest : guests) {
        ASSERT_EQ(guest.finish().code, 0);
        const Picture picture(folder / std::to_string(width));
        EXPECT_EQ(picture.image.width, width++);
        EXPECT_EQ(picture.at(0, 0), (Colour{0x0b, 0x10, 0x20, 255}));
    }
}

TEST_F(Service, OverTcpNeedsItsTokenAndLoopback) {
    const auto refusal = [this](const std::string& where) {
        const Outcome outcome = run({"host", "--listen", where});
        EXPECT_EQ(outcome.code, 2);
        return outcome.errors;
    };
    EXPECT_THAT(refusal("tcp:127.0.0.1:0"), IsOneLineWith("needs a token in GOLDPIPE_TOKEN"));
    environment[kTokenVariable] = "short";
    EXPECT_THAT(refusal("tcp:127.0.0.1:0"), IsOneLineWith("16 to 64 bytes"));
    environment[kTokenVariable] = kToken;
    EXPECT_THAT(refusal("tcp:0.0.0.0:0"), IsOneLineWith("not on loopback"));

    serve({}, "tcp:127.0.0.1:0");
    EXPECT_EQ(draw().code, 0);
    EXPECT_THAT(join("echo $GOLDPIPE_TOKEN").finish().output, MatchesRegex("[0-9a-f]{32}\n"));
    environment[kTokenVariable] = "somebody else's token";
    EXPECT_THAT(draw().errors, IsOneLineWith("the token is missing or wrong"));
}

TEST_F(Service, KeepsItsSocketPrivateAndReplacesOnlyADeadOne) {
    listen_on({Transport::kUnix, runtime_folder / "host"});
    serve();
    EXPECT_EQ(fs::status(runtime_folder / "host").permissions(),
              fs::perms::owner_read | fs::perms::owner_write);
    EXPECT_THAT(run({"host", "--listen", address}).errors, IsOneLineWith("already in use"));
    EXPECT_THAT(run({"host", "--listen", "unix:runtime"}).errors, IsOneLineWith("already in use"));
    EXPECT_EQ(draw().code, 0);
}

TEST_F(Service, RefusesAGuestPastItsLimitUntilOneLeaves) {
    serve({"--max-guests", "1"});
    Process& first = join();
    EXPECT_THAT(draw().errors, IsOneLineWith("the limit of 1 guests is reached"));
    first.finish();
    EXPECT_EQ(draw().code, 0);
}

TEST_F(Service, RefusesAProgramThatHasNoGuestsToken) {
    serve();
    EXPECT_THAT(join("GOLDPIPE_TOKEN=guessed " + triangle()).finish().errors,
                HasSubstr("no guest has this token"));
}

TEST_F(Service, IsNotHeldUpByCallersThatSayLittleOrNonsense) {
    serve();
    std::vector<Descriptor> callers;
    for (const std::size_t size : {0, 3, 103, 104, 500}) {
        callers.push_back(connect_to(Address::parse(address), std::chrono::seconds(10)));
        send_all(callers.back(), std::vector(size, std::byte{0xff}));
    }
    callers.push_back(connect_to(Address::parse(address), std::chrono::seconds(10)));
    wire::open_session(callers.back(), {}, std::chrono::seconds(10));
    EXPECT_EQ(draw().code, 0);
}

TEST_F(Service, OneRenderersDeathLeavesTheOtherGuestsDrawing) {
    serve();
    Process& victim = join(triangle());
    const Descendant renderer = Descendant(host->pid()).child_named(host::kRendererProgram);
    Process& bystander = join(triangle());
    renderer.send_signal(SIGKILL);
    renderer.wait_until_ended();
    EXPECT_EQ(bystander.finish().code, 0);
    EXPECT_THAT(victim.finish().errors, HasSubstr("the host has closed the connection"));
}

TEST_F(Service, KeepsNothingOfAGuestThatIsKilled) {
    serve();
    const long descriptors = open_descriptors();
    for (int round = 0; round < 10; ++round) {
        Process& guest = join();
        const Descendant renderer = Descendant(host->pid()).child_named(host::kRendererProgram);
        renderer.send_signal(SIGSTOP);  // As if it were stuck in the driver.
        Descendant(guest.pid()).child_named("goldpipe").send_signal(SIGKILL);
        guest.finish();
        renderer.wait_until_ended();
        while (open_descriptors() != descriptors) std::this_thread::yield();
    }
    EXPECT_EQ(draw().code, 0);
}

TEST_F(Service, EndsItsRenderersWhenItStops) {
    serve();
    Process& guest = join();
    const Descendant renderer = Descendant(host->pid()).child_named(host::kRendererProgram);
    TearDown();
    host.reset();
    EXPECT_TRUE(renderer.has_ended());
    EXPECT_THAT(guest.finish().errors, HasSubstr("the host has closed the connection"));
}

}  // namespace
}  // namespace goldpipe::test
