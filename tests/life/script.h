// A seeded script for several threads that work on shared objects. It is correctly synchronised by
// the rules of GL and EGL, and no more than that, so each read has exactly one right answer.
#pragma once

#include <array>
#include <vector>

#include "tests/support/canvas.h"

namespace goldpipe::test::script {

inline constexpr int kThreads = 4;
inline constexpr int kGroups = 3;
inline constexpr int kContexts = 2 * kGroups;
inline constexpr int kNone = -1;

constexpr int group_of(int context) {
    return context % kGroups;
}

/// Every object holds one row of pixels.
using Row = std::array<Pixel, 4>;
inline constexpr Row kFirstRow{kRed, kGreen, kBlue, kWhite};

enum class Kind {
    kTexture,
    kImage,  ///< A texture of its group, which the other groups reach through an EGLImage.
    kBuffer,
    kSurface,
};

struct Object {
    Kind kind;
    int group;
};

/// How one context waits for the work of another.
enum class Link {
    kFinish,
    kGlClientWait,
    kGlServerWait,
    kEglClientWait,
    kEglServerWait,
    kNativeClientWait,
    kNativeServerWait,
};

struct Handover {
    int from;  ///< A step.
    Link link;
};

struct Step {
    enum class Verb { kRelease, kWrite, kCopy, kRead };

    Verb verb;
    int thread;
    int context = kNone;
    int surface = kNone;
    int source = kNone;
    int target = kNone;
    int source_cell = 0;
    int target_cell = 0;
    Pixel colour{};
    bool takes_other_way = false;  ///< Most steps can be made with either of two calls.
    Row expected{};                ///< What a read must give.

    std::vector<int> after;    ///< The steps whose calls must have returned before this starts.
    std::vector<int> waits;    ///< The handovers that it waits for before its work.
    std::vector<int> signals;  ///< Those that it starts after its work.
};

/// Contexts, objects, steps and handovers are named by their index.
struct Script {
    std::vector<Object> objects;
    std::vector<Step> steps;
    std::vector<Handover> handovers;
};

Script generate_script(unsigned seed, int length);

}  // namespace goldpipe::test::script
