// Works out what of a scene can be seen, and where that differs from the frame before.
#pragma once

#include "composer/server/scene.h"

namespace goldpipe::compositor {

struct Frame {
    std::vector<Placed> drawn;  ///< From the bottom up. The host can draw each of them.
    Area damage;
};

class DamageTracker {
public:
    /// Uploads what can be seen, and nothing else.
    Frame next(std::span<const Placed> scene, Extent screen);
    /// The display may hold anything.
    void forget() { is_lost_ = true; }

private:
    struct Entry {
        const Content* content;  ///< Only for telling one from another.
        wire::Layer layer;
        Area visible;
    };

    std::vector<Entry> last_;
    bool is_lost_ = true;
};

}  // namespace goldpipe::compositor
