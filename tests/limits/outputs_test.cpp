// Files that are whole or untouched, captures that own up to damage, and exits that are not held
// up.
#include <fcntl.h>
#include <sys/resource.h>

#include <csignal>
#include <fstream>
#include <random>

#include "launcher/capture/file_reader.h"
#include "tests/limits/guest_fixture.h"

namespace goldpipe::test {
namespace {

namespace fs = std::filesystem;

class Outputs : public LauncherTest {
protected:
    void put(const std::string& name, const std::string& bytes) const {
        std::ofstream(folder / name, std::ios::binary) << bytes;
    }
    [[nodiscard]] Words drawing(Words options) const {
        options.insert(options.begin(), {"run", "--transport", "unix", "--display", "32x32"});
        options.insert(options.end(), {"--", PAINTER, "336699", "shown"});
        return options;
    }
};

TEST_F(Outputs, WhoseWriteFailsLeaveTheOldFilesAsTheyWere) {
    const Words names{"picture", "stats", "trace"};
    for (const std::string& name : names) put(name, "old");
    fs::create_hard_link(folder / "stats", folder / "twin");
    before_exec = [] {
        ::dup2(::open("/dev/null", O_WRONLY), STDERR_FILENO);
    };  // It is a file too.
    Session session =
        start_script("'" PAINTER "' 336699 shown </dev/null",
                     {"--screenshot", "picture", "--stats", "stats", "--trace", "trace"});
    session.launcher.read_line();
    const rlimit limit{20, 20};
    ASSERT_EQ(::prlimit(session.supervisor.pid(), RLIMIT_FSIZE, &limit, nullptr), 0);
    EXPECT_EQ(session.launcher.finish().code, 125);
    for (const std::string& name : names) EXPECT_EQ(read_file(folder / name), "old") << name;
    EXPECT_EQ(std::distance(fs::directory_iterator(folder), {}), names.size() + 2)
        << "a draft is left";
}

TEST_F(Outputs, KeepTheirLinksAndTheirModes) {
    put("picture", "old");
    put("stats", std::string(5000, 'x'));
    fs::permissions(folder / "picture", fs::perms(0640));
    fs::create_symlink("picture", folder / "link");
    fs::create_hard_link(folder / "stats", folder / "twin");
    ASSERT_EQ(run(drawing({"--screenshot", "link", "--stats", "stats"})).code, 0);
    EXPECT_TRUE(fs::is_symlink(folder / "link"));
    EXPECT_EQ(Picture(folder / "picture").at(9, 9), (Colour{0x33, 0x66, 0x99, 255}));
    EXPECT_EQ(fs::status(folder / "picture").permissions(), fs::perms(0640));
    EXPECT_TRUE(nlohmann::json::parse(read_file(folder / "twin")).contains("calls"));
}

/// Whether it is read to its end with no complaint, and then what it holds.
std::optional<std::string> records_of(const fs::path& file) {
    try {
        launcher::CaptureReader reader(file);
        const launcher::CaptureInfo& info = reader.info();
        std::string records =
            info.program +
            std::string(reinterpret_cast<const char*>(&info.display), sizeof(info.display));
        while (const std::optional<wire::Header> header = reader.next())
            records += std::to_string(header->tag) + reader.take_start(header->size);
        return records;
    } catch (const launcher::BadCapture&) {
        return std::nullopt;
    }
}

// Each goes through the replay's reader. One in 50, or with GOLDPIPE_FULL each, is replayed too.
TEST_F(Outputs, OfAThousandDamagedCapturesNoneReplaysToAnotherPicture) {
    ASSERT_EQ(run({"demo", "toolkit", "--record", "capture", "--screenshot", "live.png"}).code, 0);
    const std::string whole = read_file(folder / "capture");
    const std::optional<std::string> records = records_of(folder / "capture");
    ASSERT_TRUE(records);
    const int between_replays = std::getenv("GOLDPIPE_FULL") != nullptr ? 1 : 50;
    std::mt19937 random(17);
    int harmless = 0;
    for (int trial = 0; trial < 1000; ++trial) {
        std::string bytes = whole;
        const std::size_t place = random() % (trial % 3 == 0 ? 128 : bytes.size());
        if (trial % 4 == 3) {
            bytes.resize(place);
        } else {
            bytes[place] = static_cast<char>(bytes[place] ^ (1 + random() % 255));
        }
        put("bad", bytes);
        const std::optional<std::string> read = records_of(folder / "bad");
        ASSERT_TRUE(!read || read == records) << "byte " << place;
        harmless += read.has_value();
        if (!read && trial % between_replays != 0) continue;

        const Outcome outcome = run({"replay", "bad", "--screenshot", "replayed.png"});
        ASSERT_EQ(outcome.code, read ? 0 : 1) << "byte " << place << ": " << outcome.errors;
        if (read) {
            EXPECT_TRUE(read_file(folder / "replayed.png") == read_file(folder / "live.png"));
        } else {
            EXPECT_THAT(outcome.errors,
                        testing::ContainsRegex("past byte|header|capture|release|empty"));
        }
    }
    std::cout << harmless << " changes left the records as they were\n";
}

TEST_F(Outputs, ARendererThatIsStoppedIsGivenUpAndItsCaptureOpens) {
    Session session =
        start_script("'" PAINTER "' 336699 shown </dev/null",
                     {"--record", "capture", "--stats", "stats", "--display", "32x32"});
    wait_until([&] {
        return run({"replay", "capture", "--dump"}).output.find("# frame 1 ") != std::string::npos;
    });
    session.renderer.send_signal(SIGSTOP);
    const std::string log = session.launcher.finish().errors;
    EXPECT_THAT(log, AllOf(HasSubstr("did not stop in time"), Not(HasSubstr("incomplete"))));
    session.renderer.wait_until_ended();
    const Outcome outcome = run({"replay", "capture"});
    EXPECT_EQ(outcome.code, 1);
    EXPECT_THAT(outcome.errors, IsOneLineWith("is cut short after frame "));
}

}  // namespace
}  // namespace goldpipe::test
