#include "launcher/options/values.h"

#include <charconv>
#include <cmath>
#include <filesystem>

#include "host_decoder/public/renderer_process.h"

namespace goldpipe::launcher {

namespace {

/// Whether all of `text` was a number.
bool read_whole(const std::string& text, auto& value, auto... base) {
    const char* const end = text.data() + text.size();
    const auto [next, error] = std::from_chars(text.data(), end, value, base...);
    return error == std::errc() && next == end;
}

}  // namespace

void throw_usage(const std::string& mistake) {
    throw Failure(kUsageError, mistake + " (see goldpipe --help)");
}

std::uint64_t parse_number(const std::string& option, const std::string& text, std::uint64_t least,
                           std::uint64_t most) {
    if (std::uint64_t value = 0; read_whole(text, value) && least <= value && value <= most)
        return value;
    throw_usage(option + ": '" + text + "' is not a whole number from " + std::to_string(least) +
                " to " + std::to_string(most));
}

double parse_real(const std::string& option, const std::string& text) {
    if (double value = 0; read_whole(text, value) && std::isfinite(value)) return value;
    throw_usage(option + ": '" + text + "' is not a number");
}

unsigned parse_file_mode(const std::string& option, const std::string& text) {
    if (unsigned mode = 0; read_whole(text, mode, 8) && mode <= 0777) return mode;
    throw_usage(option + ": '" + text + "' is not a mode in octal, such as 660");
}

Extent parse_display_size(const std::string& option, const std::string& text) {
    Extent size;
    const char* const end = text.data() + text.size();
    const char* next = std::from_chars(text.data(), end, size.width).ptr;
    if (*next == 'x' || *next == 'X') next = std::from_chars(next + 1, end, size.height).ptr;
    if (next != end || !host::DisplayMode{size}.is_valid()) {
        throw_usage(option + ": '" + text + "' is not WIDTHxHEIGHT, with each from 1 to " +
                    std::to_string(host::kLargestDisplaySide));
    }
    return size;
}

unsigned parse_scale(const std::string& option, const std::string& text) {
    const double quarters = 4 * parse_real(option, text);
    if (quarters < 4 || quarters > 4 * host::WindowSettings::kLargestScale ||
        quarters != std::floor(quarters))
        throw_usage(option + " takes a number from 1 to 4 in steps of 0.25, and not '" + text +
                    "'");
    return quarters;
}

Address parse_address(const std::string& option, const std::string& text) {
    try {
        Address address = Address::parse(text);
        if (address.transport == Transport::kVirtioGpu)
            throw std::invalid_argument("a host's address is unix:PATH or tcp:HOST:PORT");
        // A guest may change its directory.
        if (address.transport != Transport::kTcp)
            address.location = std::filesystem::absolute(address.location);
        return address;
    } catch (const std::invalid_argument& mistake) {
        throw_usage(option + ": '" + text + "': " + mistake.what());
    }
}

}  // namespace goldpipe::launcher
