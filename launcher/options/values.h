// The values of options that more than one command takes. Each throws Failure, naming the option.
#pragma once

#include <string>

#include "launcher/process/exit_status.h"
#include "transport/api/geometry.h"
#include "transport/pipe/address.h"

namespace goldpipe::launcher {

[[noreturn]] void throw_usage(const std::string& mistake);

/// In decimal.
std::uint64_t parse_number(const std::string& option, const std::string& text, std::uint64_t least,
                           std::uint64_t most);
double parse_real(const std::string& option, const std::string& text);
/// In octal, as chmod takes it.
unsigned parse_file_mode(const std::string& option, const std::string& text);
/// WIDTHxHEIGHT.
Extent parse_display_size(const std::string& option, const std::string& text);
/// From 1 to 4, in steps of 0.25. It returns the number of those.
unsigned parse_scale(const std::string& option, const std::string& text);
Address parse_address(const std::string& option, const std::string& text);

}  // namespace goldpipe::launcher
