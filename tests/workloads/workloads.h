// Frames of the kinds that real programs draw, for counting round trips and for timing.
#pragma once

#include <functional>
#include <map>
#include <string>

namespace goldpipe::test {

inline constexpr int kWorkloadSide = 256;

/// Multiplies the work of "draws", "objects" and "upload", and the arithmetic of "computing".
inline int scale = 1;

using DrawFrame = std::function<void(int frame)>;

/// Each sets up the current context, and returns what draws one frame.
using Workloads = std::map<std::string, DrawFrame (*)()>;

const Workloads& workloads();
// Those of scene.cpp. The second does some arithmetic before each object, and the third only that.
DrawFrame scene();
DrawFrame computing_scene();
DrawFrame computing_alone();

// Those of questions.cpp. The first times its frames with queries and paces them with fences. The
// second checks the framebuffers that it takes turns at.
DrawFrame player();
DrawFrame browser();

/// These want the compatibility profile.
const Workloads& desktop_workloads();

}  // namespace goldpipe::test
