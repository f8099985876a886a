#include "launcher/option_values.h"

#include <charconv>
#include <filesystem>

#include "host_decoder/public/renderer_process.h"

namespace goldpipe::launcher {

void throw_usage(const std::string& mistake) {
    throw Failure(kUsageError, mistake + " (see goldpipe --help)");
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

Address parse_address(const std::string& option, const std::string& text) {
    try {
        Address address = Address::parse(text);
        // A guest may change its directory.
        if (address.transport != Transport::kTcp)
            address.location = std::filesystem::absolute(address.location);
        return address;
    } catch (const std::invalid_argument& mistake) {
        throw_usage(option + ": '" + text + "': " + mistake.what());
    }
}

}  // namespace goldpipe::launcher
