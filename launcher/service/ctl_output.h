// The control service's answers, as `goldpipe ctl` prints them.
#pragma once

#include <string>

#include "launcher/service/control.pb.h"

namespace goldpipe::launcher {

std::string text_of(const v1::Display& display);
void print_json(const v1::ListGuestsResponse& response);
void print_table(const v1::ListGuestsResponse& response);
void print_json(const v1::ListWindowsResponse& response);
void print_table(const v1::ListWindowsResponse& response);
/// Unless `guest` is zero, it leaves out the lines of the others.
void print_metrics(const std::string& text, std::uint64_t guest);

}  // namespace goldpipe::launcher
