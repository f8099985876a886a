// A renderer and a composer that the test runs itself, and is a guest of. So it can see the screen,
// read the counters and press keys at any moment.
#pragma once

#include <gtest/gtest.h>

#include "launcher/renderer/link.h"
#include "tests/support/canvas.h"
#include "tests/support/process.h"
#include "tests/support/waiting.h"

namespace goldpipe::test {

inline constexpr Extent kDisplay{256, 192};
inline constexpr Pixel kBlack{0, 0, 0, 255};

struct Screenshot {
    [[nodiscard]] Pixel at(int x, int y) const;
    launcher::Picture picture;
};

class Machine {
public:
    /// Sets the environment, for this process and its children.
    explicit Machine(Extent display = kDisplay, Transport transport = Transport::kSharedMemory);
    ~Machine();

    Screenshot screenshot() { return {link->screenshot()}; }
    host::Counters counters() { return link->count(host::Request::Kind::kCount); }
    void send(const wire::InputEvent& event) { link->send({host::Request::Kind::kInput, event}); }

    std::filesystem::path folder;
    std::optional<launcher::RendererLink> link;
    std::optional<Process> renderer;
    std::optional<Process> composer;
};

/// The one that main() has made.
Machine& machine();

/// No channel differs by more than `tolerance`.
testing::AssertionResult is_near(Pixel actual, Pixel expected, int tolerance);

}  // namespace goldpipe::test
