// How a test sets up the pretend GPU in its renderer, and reads what that has seen.
#pragma once

#include <atomic>

namespace goldpipe::test {

/// It names the file that holds a Board, or is "lacks_es1" or "plain" for one that nobody reads.
inline constexpr const char* kBoardVariable = "GOLDPIPE_PRETEND_GPU";

struct Board {
    using Switch = std::atomic<bool>;
    using Count = std::atomic<int>;

    Switch fails_to_start;
    Switch lacks_es;
    Switch lacks_es1;
    Switch lacks_desktop_gl;
    Switch shares_pictures;  ///< As dma-bufs, which takes Mesa 25's llvmpipe underneath.
    Switch refuses_imports;
    Switch is_held;  ///< It finishes nothing meanwhile.
    Switch ignores_waits;
    Switch has_been_reset;

    /// A use of a surface or an image that nothing orders after another context's.
    Count races;
    Count finishes;
    Count readbacks;
    /// Readbacks and waits for a fence, in threads that also draw.
    Count stalls;
    Count copies;
    Count queries;
};

}  // namespace goldpipe::test
