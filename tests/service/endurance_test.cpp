// Many guests, many comings and goings, and kills at random moments. The long runs make a twentieth
// of their rounds unless GOLDPIPE_ENDURANCE is set.

#include <sys/socket.h>
#include <sys/syscall.h>

#include <csignal>
#include <random>

#include "tests/service/service_fixture.h"

namespace goldpipe::test {
namespace {

namespace fs = std::filesystem;

int rounds(int in_full) {
    return std::getenv("GOLDPIPE_ENDURANCE") != nullptr ? in_full : in_full / 20;
}

long count_of(pid_t pid, const char* folder) {
    return std::distance(fs::directory_iterator(fs::path("/proc") / std::to_string(pid) / folder),
                         {});
}

long children_of(pid_t pid) {
    return std::ranges::count_if(
        fs::directory_iterator("/proc"),
        [line = "\nPPid:\t" + std::to_string(pid) + '\n'](const auto& entry) {
            return read_file(entry.path() / "status").find(line) != std::string::npos;
        });
}

long kibibytes(pid_t pid, const std::string& field) {
    const std::string text = read_file(process_file(pid, "smaps_rollup"));
    return std::stol(text.substr(text.find(field + ':') + field.size() + 1));
}

/// Breaks a process's connections to the host, as a failed network would.
void cut_links(const Descendant& victim, const std::string& host_path) {
    // To the process, they all break in one instant.
    victim.send_signal(SIGSTOP);
    victim.wait_for_state('T');
    const Descriptor process(::syscall(SYS_pidfd_open, victim.pid(), 0));
    for (int fd = 3; fd < 64; ++fd) {
        const Descriptor socket(::syscall(SYS_pidfd_getfd, process.get(), fd, 0));
        std::array<char, 128> peer{};
        socklen_t size = peer.size() - 1;
        ::getpeername(socket.get(), reinterpret_cast<sockaddr*>(peer.data()), &size);
        if (host_path.ends_with(&peer[sizeof(sa_family_t)]) && peer[sizeof(sa_family_t)] != 0)
            ::shutdown(socket.get(), SHUT_RDWR);
    }
    victim.send_signal(SIGCONT);
}

class Endurance : public ServiceTest {
protected:
    struct Holdings {
        explicit Holdings(pid_t pid)
            : descriptors(count_of(pid, "fd")),
              threads(count_of(pid, "task")),
              memory(kibibytes(pid, "Anonymous")) {}
        long descriptors, threads, memory;
    };

    static void expect_flat(const char* who, pid_t pid, const Holdings& before) {
        wait_until([&] {
            const Holdings now(pid);
            return now.descriptors <= before.descriptors && now.threads <= before.threads;
        });
        const Holdings after(pid);
        std::cout << who << ": descriptors " << before.descriptors << " to " << after.descriptors
                  << ", threads " << before.threads << " to " << after.threads << ", KiB "
                  << before.memory << " to " << after.memory << '\n';
    }
};

TEST_F(Endurance, ThirtyTwoGuestsDrawAtOnceEachItsOwnPicture) {
    const auto colour_of = [](int id) { return std::to_string(100'000 + 27'183 * id); };
    serve();
    for (int id = 1; id <= 32; ++id) paint(colour_of(id));
    long memory = 0;
    for (const nlohmann::json& guest : status()) {
        EXPECT_TRUE(shows(guest["id"], colour_of(guest["id"]))) << guest["id"];
        memory += kibibytes(guest["renderer_pid"], "Pss");
    }
    EXPECT_EQ(status().size(), 32);
    std::cout << "A renderer's proportional set size: " << memory / 32 << " KiB\n";
    for (Process& guest : guests) EXPECT_EQ(guest.finish().code, 0);
    EXPECT_EQ(stop(), "");
}

TEST_F(Endurance, GuestsThatDrawAndAreKilledLeaveNothingInTheHost) {
    serve();
    const Holdings empty(host->pid());
    const auto cycle = [&](int count) {
        for (int round = 0; round < count; ++round) {
            Process& guest = add_guest({PAINTER, "abcdef"});
            ASSERT_EQ(guest.read_line(), "drawn");
            const Descendant renderer = Descendant(host->pid()).child_named("goldpipe-renderer");
            if (round % 10 == 0)
                renderer.send_signal(SIGSTOP);  // As if it were stuck in the driver.
            guest.send_signal(SIGKILL);

            guest.finish();
            guests.clear();
            renderer.wait_until_ended();
        }
    };
    cycle(rounds(100));
    expect_flat("the host, warming up", host->pid(), empty);
    const Holdings before(host->pid());
    cycle(rounds(1000));
    expect_flat("the host", host->pid(), before);
}

TEST_F(Endurance, KillsAtRandomMomentsHangNothingAndSpareTheBystander) {
    serve();
    Process& bystander = paint("00ff80");
    const Descendant own_renderer(status()[0]["renderer_pid"]);
    const Holdings before(host->pid());
    std::mt19937 random(2026);
    for (int round = 0; round < rounds(200); ++round) {
        SCOPED_TRACE(round);
        // The shell names itself, and the clock starts as the program does.
        Process& victim =
            add_guest({"sh", "-c", "echo $PPID; echo $$; exec \"$0\" ff0000 shown", PAINTER},
                      {"--display", "64x48", "--transport", random() % 2 == 0 ? "shm" : "unix"});
        const std::string first = victim.read_line();
        ASSERT_NE(first, "") << victim.finish().errors;
        const Descendant supervisor(std::stoi(first));
        const Descendant program(std::stoi(victim.read_line()));
        const Descendant renderer =
            Descendant(host->pid()).child_named("goldpipe-renderer", own_renderer.pid());
        std::this_thread::sleep_for(std::chrono::microseconds(random() % 300'000));
        const unsigned target = random() % 4;
        if (target == 0) program.send_signal(SIGKILL);
        if (target == 1) renderer.send_signal(SIGKILL);
        if (target >= 2) cut_links(target == 2 ? program : supervisor, address);
        if (target != 0) {
            // It draws again by itself: a frame reaches the display after the kill.
            wait_until([&] {
                const nlohmann::json all = status();
                if (program.has_ended()) return true;
                return all.size() == 2 && all[1].value("frames", 0) > 5 &&
                       (target == 2 || all[1]["restarts"] != 0);
            });
        }
        const Outcome outcome = victim.finish();
        EXPECT_EQ(outcome.code, target == 0 ? -1 : 0) << target << outcome.output << outcome.errors;
        guests.pop_back();
        wait_until([&] { return children_of(host->pid()) == 1; });
        ASSERT_TRUE(shows(1, "00ff80"));
    }
    EXPECT_FALSE(own_renderer.has_ended());
    const Outcome unaware = bystander.finish();
    EXPECT_EQ(unaware.output + unaware.errors, "");
    wait_until([&] { return count_of(host->pid(), "fd") < before.descriptors; });
}

}  // namespace
}  // namespace goldpipe::test
