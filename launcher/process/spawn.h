// Starting a program. Only for a process with one thread, as the child runs freely before exec.
#pragma once

#include <sys/types.h>

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "launcher/process/exit_status.h"
#include "transport/system/descriptor.h"

namespace goldpipe::launcher {

/// Runs `command`, searching PATH as a shell does, in a child that first calls `prepare`. Returns
/// once the exec has succeeded. Otherwise throws a std::system_error that gives the cause, as
/// `prepare` may.
pid_t spawn(std::vector<std::string> command, const std::function<void()>& prepare);

/// Runs `work` in a copy of this process, which keeps only its standard streams and the `kept`
/// descriptors, and ends as report_failure_of() says.
pid_t fork_worker(std::vector<int> kept, const std::function<ExitStatus()>& work);

/// The file that spawn() would try to run.
std::optional<std::filesystem::path> find_program(const std::string& name);
/// The same, but it throws the Failure that a shell would if there is none, or it cannot be run.
std::filesystem::path require_program(const std::string& name);

/// Opened for reading.
Descriptor open_null_device();

struct Captured {
    ExitStatus status;
    std::string output;  ///< Its errors too.
};

/// Runs `command` to its end.
Captured capture(std::vector<std::string> command);

/// For `prepare`: the program gets `sources[n]` as its descriptor n, and no others.
void pass_only_descriptors(std::vector<int> sources);

/// For `prepare`: sets an environment variable, or removes it if `value` is empty.
void set_variable(const char* name, const std::string& value);

/// Fills any of descriptors 0 to 2 that are closed, so that no socket is taken for a standard
/// stream. Programs still find them closed.
void reserve_standard_descriptors();

}  // namespace goldpipe::launcher
