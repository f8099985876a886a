// Runs the built `goldpipe` in an empty working directory, with no display, and checks afterwards
// that it left no socket behind.
#pragma once

#include <gmock/gmock.h>

#include <map>

#include "tests/support/process.h"

namespace goldpipe::test {

using testing::AllOf;
using testing::HasSubstr;
using testing::MatchesRegex;
using testing::Not;
using testing::StartsWith;

inline Words operator+(Words first, const Words& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

/// A run whose program is a shell script, and the processes that serve it.
struct Session {
    Session(const Words& command, const std::function<void()>& prepare);

    Process launcher;
    Descendant supervisor;
    Descendant program;
    Descendant renderer;
};

class LauncherTest : public testing::Test {
protected:
    LauncherTest();
    ~LauncherTest() override;

    /// Runs goldpipe with these arguments.
    Process start(Words arguments) const;
    Outcome run(const Words& arguments) const { return start(arguments).finish(); }

    /// Returns once bash has started as the guest. Unless `script` exits, bash goes on to wait for
    /// the end of its input.
    Session start_script(const std::string& script = ":", const Words& options = {}) const;
    Outcome run_script(const std::string& script, const Words& options = {}) const;

    /// Makes a copy of the built product in a new folder, and runs that one from now on.
    void relocate_to(const std::filesystem::path& root);

    void enter_environment() const;

    std::filesystem::path folder;          ///< The working directory.
    std::filesystem::path runtime_folder;  ///< XDG_RUNTIME_DIR.
    std::filesystem::path goldpipe = GOLDPIPE_PROGRAM;
    std::map<std::string, std::string> environment;
    std::function<void()> before_exec;

private:
    Words script_command(const std::string& script, const Words& options) const;
};

/// Matches a log that is exactly one line of goldpipe's, with `text` in it.
testing::Matcher<std::string> IsOneLineWith(const std::string& text);

}  // namespace goldpipe::test
