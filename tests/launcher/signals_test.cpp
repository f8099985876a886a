// The launcher must look like the program itself to shells, terminals and kill(1).
#include <fcntl.h>
#include <sys/resource.h>

#include <csignal>

#include "tests/launcher/launcher_fixture.h"

namespace goldpipe::test {
namespace {

/// Prints the name of each signal that it gets, and exits after SIGRTMAX. That has the highest
/// number, so it cannot overtake another on the way.
constexpr const char* kSignalPrinter = R"(
import signal
watched = signal.valid_signals() - {signal.SIGCONT}
signal.pthread_sigmask(signal.SIG_BLOCK, watched)
print("ready", flush=True)
while (number := signal.sigwait(watched)) != signal.SIGRTMAX:
    print(number.name, flush=True)
)";

class Signals : public LauncherTest {
protected:
    Process start_printer(const std::string& preamble = "") const {
        return start({"run", "--", "/usr/bin/python3", "-c", preamble + kSignalPrinter});
    }
};

TEST_F(Signals, DiesOfTheSameSignalAsTheProgram) {
    for (const int signal : {SIGHUP, SIGINT, SIGKILL, SIGPIPE, SIGTERM}) {
        const Outcome outcome = run_script("kill -" + std::to_string(signal) + " $$");
        EXPECT_EQ(outcome.signal, signal);
        EXPECT_EQ(outcome.errors, "");
    }
}

TEST_F(Signals, DumpsNoCoreOfItsOwn) {
    before_exec = [] {
        rlimit limit{};
        ::getrlimit(RLIMIT_CORE, &limit);
        limit.rlim_cur = limit.rlim_max;
        ::setrlimit(RLIMIT_CORE, &limit);
    };
    const Outcome outcome = run_script("ulimit -c 0; kill -SEGV $$");
    EXPECT_EQ(outcome.signal, SIGSEGV);
    EXPECT_FALSE(outcome.dumped_core);
}

TEST_F(Signals, AreForwardedOnce) {
    Process launcher = start_printer();
    ASSERT_EQ(launcher.read_line(), "ready");
    for (const int signal : {SIGHUP, SIGINT, SIGQUIT, SIGUSR1, SIGTERM, SIGTSTP, SIGWINCH}) {
        launcher.send_signal(signal);
        EXPECT_EQ(launcher.read_line(), std::string("SIG") + ::sigabbrev_np(signal));
    }
    launcher.send_signal(SIGRTMAX);
    const Outcome outcome = launcher.finish();
    EXPECT_EQ(outcome.output, "");
    EXPECT_EQ(outcome.code, 0);
}

TEST_F(Signals, TheProgramInheritsTheMaskAndWhatIsIgnored) {
    before_exec = [] {
        std::signal(SIGHUP, SIG_IGN);
        std::signal(SIGCHLD, SIG_IGN);
        sigset_t blocked{};
        ::sigaddset(&blocked, SIGUSR2);
        ::sigprocmask(SIG_BLOCK, &blocked, nullptr);
    };
    const char* const lines = "^Sig(Blk|Ign)";
    const Outcome direct =
        Process({"grep", "-E", lines, "/proc/self/status"}, before_exec).finish();
    const Outcome guest = run({"run", "--", "grep", "-E", lines, "/proc/self/status"});
    EXPECT_EQ(guest.code, 0);
    EXPECT_THAT(guest.output, AllOf(direct.output, HasSubstr("0800\n")));
}

TEST_F(Signals, TheLauncherStopsAndContinuesWithTheProgram) {
    Session session = start_script("kill -STOP $$; echo continued");
    session.launcher.wait_until_stopped();
    session.launcher.send_signal(SIGCONT);
    EXPECT_EQ(session.launcher.read_line(), "continued");

    session.program.send_signal(SIGTSTP);
    session.launcher.wait_until_stopped();
    session.program.send_signal(SIGCONT);
    EXPECT_EQ(session.launcher.finish().code, 0);
}

/// The launcher leads a session whose terminal, its standard input, is typed on by the test.
class Terminal : public Signals {
protected:
    Terminal() {
        ::unlockpt(keyboard.get());
        before_exec = [this] {
            ::setsid();
            ::dup2(::open(::ptsname(keyboard.get()), O_RDWR | O_CLOEXEC), STDIN_FILENO);
        };
    }

    void type(std::string_view keys) const {
        ASSERT_EQ(::write(keyboard.get(), keys.data(), keys.size()), std::ssize(keys));
    }

    Descriptor keyboard{::posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC)};
};

TEST_F(Terminal, CtrlCReachesTheProgramOnceAndSparesTheRenderer) {
    Process launcher = start_printer();
    ASSERT_EQ(launcher.read_line(), "ready");
    // Held back, so that a second SIGINT could not merge with the first.
    launcher.send_signal(SIGSTOP);
    launcher.wait_until_stopped();
    type("\x03");
    EXPECT_EQ(launcher.read_line(), "SIGINT");
    launcher.send_signal(SIGCONT);
    launcher.send_signal(SIGRTMAX);
    const Outcome outcome = launcher.finish();
    EXPECT_EQ(outcome.output + outcome.errors, "");
}

TEST_F(Terminal, CtrlCReachesAProgramThatMadeItsOwnGroup) {
    Process launcher = start_printer("import os; os.setpgid(0, 0)");
    ASSERT_EQ(launcher.read_line(), "ready");
    type("\x03");
    EXPECT_EQ(launcher.read_line(), "SIGINT");
    launcher.send_signal(SIGRTMAX);
    EXPECT_EQ(launcher.finish().code, 0);
}

TEST_F(Terminal, AHangUpReachesTheProgram) {
    Process launcher = start_printer();
    ASSERT_EQ(launcher.read_line(), "ready");
    keyboard = {};
    EXPECT_EQ(launcher.read_line(), "SIGHUP");
    launcher.send_signal(SIGRTMAX);
    EXPECT_EQ(launcher.finish().code, 0);
}

TEST_F(Terminal, AShellCanSuspendAndResumeAnInteractiveProgram) {
    const char* const script = R"(
        exec 2<&0
        set -m
        "$0" run -- sh -c 'echo ready; read line; echo "read $line"; exit 7'
        echo suspended
        fg >/dev/null)";
    Process shell({"bash", "-c", script, goldpipe}, [this] { enter_environment(); });
    ASSERT_EQ(shell.read_line(), "ready");
    type("\x1a");
    ASSERT_EQ(shell.read_line(), "suspended");
    type("hello\n");
    const Outcome outcome = shell.finish();
    EXPECT_EQ(outcome.output, "read hello\n");
    EXPECT_EQ(outcome.code, 7);
}

}  // namespace
}  // namespace goldpipe::test
