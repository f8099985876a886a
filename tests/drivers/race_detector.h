// A GPU may run its contexts' queues in any order, and as late as it likes. This finds each use of
// a picture whose result would depend on that.
#pragma once

#include <algorithm>
#include <map>

namespace goldpipe::test {

/// For each context, a number of its commands.
using Progress = std::map<void*, long>;

struct Pixels {
    Progress written;
    Progress read;
};

class RaceDetector {
public:
    /// False if it races with an earlier use.
    bool use(void* context, Pixels& pixels, bool writes) {
        Progress& known = known_[context];
        const auto follows = [&](const Progress& uses) {
            return std::ranges::all_of(uses, [&](const auto& use) {
                return use.second <= std::max(known[use.first], done_[use.first]);
            });
        };
        const bool is_ordered = follows(pixels.written) && (!writes || follows(pixels.read));
        (writes ? pixels.written : pixels.read)[context] = ++known[context];
        return is_ordered;
    }

    /// All that a fence there comes after.
    Progress position(void* context) { return known_[context]; }
    void wait_on_gpu(void* context, const Progress& fence) { merge(known_[context], fence); }
    void note_done(const Progress& fence) { merge(done_, fence); }

private:
    static void merge(Progress& into, const Progress& from) {
        for (const auto& [context, count] : from) into[context] = std::max(into[context], count);
    }

    std::map<void*, Progress> known_;
    Progress done_;
};

}  // namespace goldpipe::test
