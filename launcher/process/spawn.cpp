#include "launcher/process/spawn.h"

#include <fcntl.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <cstring>
#include <sstream>

#include "launcher/process/children.h"
#include "transport/pipe/socket.h"

namespace goldpipe::launcher {
namespace {

/// Above any descriptor that pass_only_descriptors is asked to fill.
constexpr int kFirstSpareDescriptor = 10;

int duplicate_out_of_the_way(int fd) {
    const int copy = ::fcntl(fd, F_DUPFD_CLOEXEC, kFirstSpareDescriptor);
    if (copy < 0) throw_errno("fcntl");
    return copy;
}

/// Returns only if it fails, with the cause.
int execute(std::vector<std::string>& command, const std::function<void()>& prepare) {
    try {
        prepare();
    } catch (const std::system_error& error) {
        return error.code().value();
    }
    std::vector<char*> argv;
    argv.reserve(command.size() + 1);
    for (std::string& word : command) argv.push_back(word.data());
    argv.push_back(nullptr);
    ::execvp(argv.front(), argv.data());
    return errno;
}

}  // namespace

pid_t spawn(std::vector<std::string> command, const std::function<void()>& prepare) {
    // The child sends the cause of a failure down this pipe. A successful exec closes it.
    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0) throw_errno("pipe");
    const Descriptor reader(ends[0]);
    Descriptor writer(duplicate_out_of_the_way(Descriptor(ends[1]).get()));

    const pid_t child = ::fork();
    if (child < 0) throw_errno("fork");
    if (child == 0) {
        const int cause = execute(command, prepare);
        [[maybe_unused]] const ssize_t written = ::write(writer.get(), &cause, sizeof(cause));
        std::_Exit(kProgramNotRunnable);
    }

    writer = {};
    int cause = 0;
    if (::read(reader.get(), &cause, sizeof(cause)) <= 0) return child;
    kill_and_reap(child);
    throw std::system_error(cause, std::generic_category(), "cannot run '" + command.front() + "'");
}

pid_t fork_worker(std::vector<int> kept, const std::function<ExitStatus()>& work) {
    const pid_t child = ::fork();
    if (child < 0) throw_errno("fork");
    if (child > 0) return child;

    std::ranges::sort(kept);
    int first = STDERR_FILENO + 1;
    for (const int fd : kept) {
        for (; first <= fd; ++first) {
            if (first != fd) ::close(first);
        }
    }
    ::closefrom(first);
    const ExitStatus status = report_failure_of(work);
    // What this process has of its parent's is not its own to clean up.
    if (WIFEXITED(status.wait_status())) std::_Exit(WEXITSTATUS(status.wait_status()));
    status.end_this_process();
}

std::optional<std::filesystem::path> find_program(const std::string& name) {
    if (name.find('/') != std::string::npos)
        return ::access(name.c_str(), F_OK) == 0 ? std::optional(name) : std::nullopt;
    const char* const path = std::getenv("PATH");
    std::istringstream folders(path != nullptr ? path : "/bin:/usr/bin");
    for (std::string folder; !name.empty() && std::getline(folders, folder, ':');) {
        std::filesystem::path file = std::filesystem::path(folder) / name;
        if (::access(file.c_str(), X_OK) == 0 && !is_directory(file)) return file;
    }
    return std::nullopt;
}

std::filesystem::path require_program(const std::string& name) {
    const std::optional<std::filesystem::path> found = find_program(name);
    const std::string complaint = "cannot run '" + name + "': ";
    if (!found) throw Failure(kProgramNotFound, complaint + std::strerror(ENOENT));
    if (is_directory(*found) || ::access(found->c_str(), X_OK) != 0)
        throw Failure(kProgramNotRunnable, complaint + std::strerror(EACCES));
    return *found;
}

Descriptor open_null_device() {
    return Descriptor(::open("/dev/null", O_RDONLY | O_CLOEXEC));
}

Captured capture(std::vector<std::string> command) {
    auto ends = make_socket_pair();
    const pid_t child = spawn(std::move(command), [&] {
        pass_only_descriptors({STDIN_FILENO, ends[1].get(), ends[1].get()});
    });
    ends[1] = {};
    std::string output;
    std::array<char, 4096> part{};
    for (ssize_t size = 0; (size = ::read(ends[0].get(), part.data(), part.size())) > 0;)
        output.append(part.data(), size);
    int status = 0;
    ::waitpid(child, &status, 0);
    return {ExitStatus(status), output};
}

void pass_only_descriptors(std::vector<int> sources) {
    // A source may sit at the number that another is about to take.
    for (int& source : sources) source = duplicate_out_of_the_way(source);
    int next = 0;
    for (const int source : sources) {
        if (::dup2(source, next++) < 0) throw_errno("dup2");
    }
    ::close_range(next, ~0U, CLOSE_RANGE_CLOEXEC);  // Before Linux 5.11 the others stay open.
}

void set_variable(const char* name, const std::string& value) {
    const int result = value.empty() ? ::unsetenv(name) : ::setenv(name, value.c_str(), 1);
    if (result != 0) throw_errno(name);
}

void reserve_standard_descriptors() {
    for (const int fd : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
        if (::fcntl(fd, F_GETFD) < 0 && ::open("/dev/null", O_RDWR | O_CLOEXEC) != fd) {
            throw_errno("/dev/null");
        }
    }
}

}  // namespace goldpipe::launcher
