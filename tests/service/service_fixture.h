// A `goldpipe host` of the test's own, its guests, and `goldpipe ctl`.
#pragma once

#include <list>
#include <nlohmann/json.hpp>

#include "tests/launcher/launcher_fixture.h"
#include "tests/launcher/picture.h"
#include "tests/support/waiting.h"

namespace goldpipe::test {

inline constexpr const char* kToken = "sixteen letters or more";

class ServiceTest : public LauncherTest {
protected:
    void TearDown() override;

    /// Returns once it listens, for guests at `where` and for control at `control`.
    void serve(Words options = {}, const std::string& where = "unix:runtime/host");
    /// Returns its log.
    std::string stop();

    /// Runs a demo as its guest.
    Outcome draw(Words options = {}) const;
    Process& add_guest(const Words& program, const Words& options = {});
    /// A guest that runs `script` once it has been sent a line.
    Process& join(const std::string& script = ":");
    /// A guest that has filled its display with RRGGBB, and goes on checking what it draws.
    Process& paint(const std::string& colour, const Words& options = {});

    Outcome ctl(Words arguments) const;
    /// The guests of `status --json`.
    nlohmann::json status() const;
    Picture screenshot(int guest) const;
    /// Whether all of its display has the colour RRGGBB.
    bool shows(int guest, const std::string& colour) const;

    std::optional<Process> host;
    std::string address;
    std::string control = "unix:runtime/control";
    Words tls;  ///< For its clients.
    std::list<Process> guests;
};

}  // namespace goldpipe::test
