#include "tests/support/process.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include <array>
#include <csignal>
#include <fstream>
#include <sstream>

#include "tests/support/waiting.h"

namespace goldpipe::test {
namespace {

/// The reading end, then the writing end.
std::pair<Descriptor, Descriptor> make_pipe() {
    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0) throw_errno("pipe");
    return {Descriptor(ends[0]), Descriptor(ends[1])};
}

void reset_signals() {
    for (int signal = 1; signal < NSIG; ++signal) std::signal(signal, SIG_DFL);
    const sigset_t none{};
    ::sigprocmask(SIG_SETMASK, &none, nullptr);
}

bool is_readable(const Descriptor& descriptor, int timeout) {
    pollfd request{.fd = descriptor.get(), .events = POLLIN};
    return ::poll(&request, 1, timeout) > 0;
}

}  // namespace

Process::Process(Words command, const std::function<void()>& prepare)
    : errors_(::memfd_create("errors", MFD_CLOEXEC)) {
    Descriptor child_input;
    Descriptor child_output;
    std::tie(child_input, input_) = make_pipe();
    std::tie(output_, child_output) = make_pipe();
    ::fcntl(errors_.get(), F_SETFL, O_APPEND);
    std::vector<char*> argv(command.size() + 1);
    for (std::size_t i = 0; i < command.size(); ++i) argv[i] = command[i].data();

    pid_ = ::fork();
    if (pid_ < 0) throw_errno("fork");
    if (pid_ > 0) return;

    ::prctl(PR_SET_PDEATHSIG, SIGKILL);
    ::dup2(child_input.get(), STDIN_FILENO);
    ::dup2(child_output.get(), STDOUT_FILENO);
    ::dup2(errors_.get(), STDERR_FILENO);
    reset_signals();
    if (prepare) prepare();
    ::setpgid(0, 0);
    ::execvp(argv.front(), argv.data());
    std::abort();
}

Process::~Process() {
    if (pid_ == 0) return;
    ::kill(pid_, SIGKILL);
    ::waitpid(pid_, nullptr, 0);
}

void Process::send_signal(int signal) const {
    if (::kill(pid_, signal) != 0) throw_errno("kill");
}

void Process::write(const std::string& input) const {
    if (::write(input_.get(), input.data(), input.size()) < 0) throw_errno("write");
}

std::string Process::read_line() const {
    std::string line;
    for (char next = 0; ::read(output_.get(), &next, 1) == 1 && next != '\n';) line += next;
    return line;
}

std::string Process::errors_so_far() const {
    return read_file("/proc/self/fd/" + std::to_string(errors_.get()));
}

void Process::wait_until_stopped() const {
    siginfo_t unused{};
    if (::waitid(P_PID, pid_, &unused, WSTOPPED) != 0) throw_errno("waitid");
}

Outcome Process::finish() {
    input_ = {};
    Outcome outcome;
    for (char next = 0; ::read(output_.get(), &next, 1) == 1;) outcome.output += next;

    int status = 0;
    ::waitpid(std::exchange(pid_, 0), &status, 0);
    if (WIFEXITED(status)) outcome.code = WEXITSTATUS(status);
    if (WIFSIGNALED(status)) outcome.signal = WTERMSIG(status);
    outcome.dumped_core = WIFSIGNALED(status) && WCOREDUMP(status);
    outcome.errors = errors_so_far();
    return outcome;
}

Descendant::Descendant(pid_t pid) : pid_(pid), handle_(::syscall(SYS_pidfd_open, pid, 0)) {
    if (!handle_) throw_errno("pidfd_open");
}

void Descendant::send_signal(int signal) const {
    if (::syscall(SYS_pidfd_send_signal, handle_.get(), signal, nullptr, 0) != 0) {
        throw_errno("pidfd_send_signal");
    }
}

bool Descendant::has_ended() const {
    return is_readable(handle_, 0);
}

void Descendant::wait_until_ended() const {
    is_readable(handle_, -1);
}

void Descendant::wait_for_state(char state) const {
    const std::filesystem::path path = process_file(pid_, "status");
    wait_until(
        [&] { return read_file(path).find(std::string("State:\t") + state) != std::string::npos; });
}

Descendant Descendant::child_named(const std::string& name, pid_t other_than) const {
    const std::string parent_line = "\nPPid:\t" + std::to_string(pid_) + '\n';
    for (const auto& entry : std::filesystem::directory_iterator("/proc")) {
        std::error_code not_a_process;
        if (read_symlink(entry.path() / "exe", not_a_process).filename() == name &&
            entry.path().filename() != std::to_string(other_than) &&
            read_file(entry.path() / "status").find(parent_line) != std::string::npos) {
            return Descendant(std::stoi(entry.path().filename()));
        }
    }
    throw std::runtime_error("no child is running " + name);
}

std::filesystem::path process_file(pid_t pid, const char* name) {
    return std::filesystem::path("/proc") / std::to_string(pid) / name;
}

std::string read_file(const std::filesystem::path& path) {
    std::ostringstream text;
    text << std::ifstream(path).rdbuf();
    return text.str();
}

}  // namespace goldpipe::test
