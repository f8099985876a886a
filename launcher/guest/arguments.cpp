#include "launcher/guest/arguments.h"

#include "launcher/process/exit_status.h"

namespace goldpipe::launcher {
namespace {

constexpr const char* kUsage =
    "Usage: goldpipe-guest [OPTION...] [--] PROGRAM [ARG...]\n"
    "Inside a VM or a container, runs PROGRAM on the host's GPU, and exits with its status.\n"
    "\n"
    "  --connect ADDRESS    Join the `goldpipe host` at unix:PATH or tcp:HOST:PORT\n"
    "  --kms                Start no composer: PROGRAM is a compositor, or drives KMS\n"
    "  --x11 composer|host  Where X11 programs' windows go\n";

X11Mode x11_mode(const std::string& text) {
    for (const X11Mode mode : {X11Mode::kComposer, X11Mode::kHost}) {
        if (text == to_string(mode)) return mode;
    }
    throw Failure(kUsageError, "--x11 takes composer or host");
}

Address host_address(const std::string& text) {
    try {
        Address address = Address::parse(text);
        if (address.transport != Transport::kVirtioGpu) return address;
        throw std::invalid_argument("a VM's device needs no --connect");
    } catch (const std::invalid_argument& mistake) {
        throw Failure(kUsageError,
                      std::string("--connect takes unix:PATH or tcp:HOST:PORT: ") + mistake.what());
    }
}

}  // namespace

GuestArguments GuestArguments::read(std::vector<std::string> words) {
    GuestArguments arguments;
    auto next = words.begin();
    while (next != words.end() && next->starts_with('-')) {
        const std::string& word = *next++;
        const std::string name = word.substr(0, word.find('='));
        const auto value = [&] {
            return name != word ? word.substr(name.size() + 1) : next != words.end() ? *next++ : "";
        };
        if (word == "--") break;
        if (word == "--help" || word == "-h") return {kUsage};
        if (word == "--version") return {"goldpipe " GOLDPIPE_VERSION "\n"};
        if (word == "--kms") {
            arguments.drives_kms = true;
        } else if (name == "--x11") {
            arguments.x11 = x11_mode(value());
        } else if (name == "--connect") {
            arguments.host = host_address(value());
        } else {
            throw Failure(kUsageError,
                          "there is no option " + word + ": goldpipe-guest -- PROGRAM");
        }
    }
    if (next == words.end())
        throw Failure(kUsageError, "a program is needed: goldpipe-guest -- PROGRAM");
    if (arguments.drives_kms && (arguments.host || arguments.x11))
        throw Failure(kUsageError, "--kms uses the VM's own display, so not --connect or --x11");
    arguments.command.assign(next, words.end());
    return arguments;
}

}  // namespace goldpipe::launcher
