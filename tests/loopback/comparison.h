// Runs the same calls through the pipe and straight on the host's driver, and compares.
//
// Both drivers are in this process, as two of libglvnd's vendors. A script's own expectations are
// checked on both, so a wrong expectation fails on the host's side too.
#pragma once

#include <gtest/gtest.h>

#include <functional>
#include <string>

#include "tests/support/canvas.h"
#include "tests/support/shaders.h"

namespace goldpipe::test {

EGLDisplay host_display();
/// There the guest's own llvmpipe stands in for the host's driver.
bool is_in_vm();
/// Whether the test's pipe can share memory, and its driver can be seen to use that.
bool has_regions();
/// Under scripts/on-driver, the pipe may offer ES 1.1 or an sRGB pbuffer where the driver does not.
bool host_lacks(const CanvasOptions& options);

/// What a script saw, beside its picture.
class Notes {
public:
    template <typename T>
    void add(const std::string& label, const T& value) {
        lines.push_back(label + ": " + testing::PrintToString(value));
    }
    void add_error(const std::string& label) { add(label, glGetError()); }

    std::vector<std::string> lines;
};

/// Each script must leave no error behind.
void expect_same_as_host(const std::function<void(Notes&)>& script,
                         const CanvasOptions& options = {});
void expect_same_as_host(const std::function<void()>& script, const CanvasOptions& options = {});

}  // namespace goldpipe::test
