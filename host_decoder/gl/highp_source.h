// Rewrites a GL ES shader so that all of its arithmetic has the highest precision.
#pragma once

#include <string>
#include <string_view>

namespace goldpipe::host {

/// It only changes words and adds a line, and knows nothing of the grammar. So an odd shader may no
/// longer compile.
std::string highp_source(std::string_view source);

}  // namespace goldpipe::host
