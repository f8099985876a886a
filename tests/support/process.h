// Processes as a test sees them. Waits have no deadline of their own: ctest's ends a hung test.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "transport/system/descriptor.h"

namespace goldpipe::test {

using Words = std::vector<std::string>;

struct Outcome {
    int code = -1;   ///< If it exited.
    int signal = 0;  ///< If it was killed.
    bool dumped_core = false;
    std::string output;  ///< What read_line had not taken.
    std::string errors;
};

/// A child of the test, in a process group of its own, with every signal at its default.
class Process {
public:
    /// `prepare` runs in the child, just before the exec.
    explicit Process(Words command, const std::function<void()>& prepare = {});
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;
    ~Process();

    pid_t pid() const { return pid_; }
    void send_signal(int signal) const;
    void write(const std::string& input) const;
    std::string read_line() const;
    std::string errors_so_far() const;
    void wait_until_stopped() const;

    /// Ends its input, and waits for it to end.
    Outcome finish();

private:
    Descriptor input_;
    Descriptor output_;
    Descriptor errors_;
    pid_t pid_ = 0;
};

/// One of its descendants. The descriptor pins it, so a reused id cannot be mistaken for it.
class Descendant {
public:
    explicit Descendant(pid_t pid);

    pid_t pid() const { return pid_; }
    void send_signal(int signal) const;
    bool has_ended() const;
    void wait_until_ended() const;
    /// The letter is that of /proc/PID/status: S for asleep, T for stopped.
    void wait_for_state(char state) const;

    /// The child that is running the program with this file name.
    Descendant child_named(const std::string& name, pid_t other_than = 0) const;

private:
    pid_t pid_;
    Descriptor handle_;
};

std::string read_file(const std::filesystem::path& path);
/// /proc/PID/NAME
std::filesystem::path process_file(pid_t pid, const char* name);

}  // namespace goldpipe::test
