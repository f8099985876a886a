// A guest's own processes: its composer, its program, and whatever those start.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "launcher/process/driver_watch.h"
#include "launcher/process/front.h"
#include "launcher/process/private_folder.h"
#include "launcher/process/x11_display.h"

namespace goldpipe::launcher {

/// Variables to set. An empty value removes one.
using Environment = std::map<std::string, std::string>;

/// What else the supervisor looks after while the program runs. Either call ends the run if it
/// throws.
class Companion {
public:
    virtual ~Companion() = default;

    /// After every signal. Returns when it is next due, or nothing if the run is to end.
    virtual std::optional<Clock::time_point> tend() { return kNever; }
    /// A child that is neither the program nor the composer has been reaped.
    virtual void note_end(pid_t /*child*/, ExitStatus /*status*/) {}
};

class Programs {
public:
    Programs(const Front& front, const PrivateFolder& folder) : front_(front), folder_(folder) {}
    Programs(const Programs&) = delete;
    Programs& operator=(const Programs&) = delete;
    ~Programs();

    /// For a guest that is meant to draw through the pipe, before its program starts. If that
    /// `is_required`, a program that goes round it fails the run.
    void watch_drivers(bool is_required) { drivers_.emplace(is_required); }

    /// Starts the composer too. Both find the renderer by `environment`. Throws Failure.
    pid_t start(const std::vector<std::string>& command, const Environment& environment,
                X11Mode x11_mode);
    /// The two halves of that. The first returns the variables by which programs find the composer.
    Environment start_composer(const Environment& environment, X11Mode x11_mode);
    pid_t start_program(const std::vector<std::string>& command, const Environment& environment);

    /// Until the program ends, makes the front and the program look like one process.
    ExitStatus follow(pid_t program, Companion& companion);

    /// The composer goes on serving, but leaves the screen as it is.
    void freeze_screen() const;
    /// Ends every other child, and leaves the screen as it is.
    void end_all_except(std::set<pid_t> spared);

private:
    void enter_guest(const Environment& environment) const;

    const Front& front_;
    const PrivateFolder& folder_;
    pid_t composer_ = 0;
    std::optional<DriverWatch> drivers_;
};

/// Runs `supervisor` behind a front. The folder is gone afterwards, whichever of the two is killed.
ExitStatus supervise(
    const std::function<ExitStatus(const Front&, const PrivateFolder&)>& supervisor);

}  // namespace goldpipe::launcher
