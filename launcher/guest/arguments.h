// goldpipe-guest's command line. The guest's package has no library to read one with.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "launcher/process/x11_display.h"
#include "transport/pipe/address.h"

namespace goldpipe::launcher {

struct GuestArguments {
    /// Throws Failure.
    static GuestArguments read(std::vector<std::string> words);

    std::string answer;  ///< To --help or --version. If there is one, nothing is to be run.
    std::optional<Address> host;
    std::optional<X11Mode> x11;
    bool drives_kms = false;
    std::vector<std::string> command;
};

}  // namespace goldpipe::launcher
