#include "tests/life/script.h"

#include <random>
#include <utility>

namespace goldpipe::test::script {
namespace {

/// Writes the steps in one order that they could run in, and follows what each object then holds.
class Author {
public:
    explicit Author(unsigned seed) : random_(seed) {
        for (int group = 0; group < kGroups; ++group) {
            for (const Kind kind : {Kind::kTexture, Kind::kTexture, Kind::kImage, Kind::kBuffer,
                                    Kind::kBuffer, Kind::kSurface, Kind::kSurface}) {
                script_.objects.push_back({kind, group});
            }
        }
        objects_.resize(script_.objects.size());
    }

    Script write(int length) {
        for (int i = 0; i < length; ++i) add_work();
        for (int thread = 0; thread < kThreads; ++thread) release(thread);
        return script_;
    }

private:
    /// A context or a surface, which one thread at a time can have current.
    struct Seat {
        int thread = kNone;
        int left_at = kNone;  ///< The step at which its last thread let it go.
    };
    struct ObjectState {
        Row row = kFirstRow;
        int last_use = kNone;
        Seat seat;
    };
    struct Binding {
        int context = kNone;
        int surface = kNone;
    };

    /// The standard's distributions differ between libraries, and a seed should not.
    int below(std::size_t limit) { return random_() % limit; }
    [[nodiscard]] int next_step() const { return script_.steps.size(); }
    [[nodiscard]] Kind kind_of(int object) const { return script_.objects[object].kind; }

    template <typename Condition>
    int pick_object(Condition fits) {
        for (;;) {
            if (const int object = below(objects_.size()); fits(object)) return object;
        }
    }

    [[nodiscard]] bool reaches(const Step& step, int object) const {
        if (kind_of(object) == Kind::kSurface) return object == step.surface;
        return kind_of(object) == Kind::kImage ||
               script_.objects[object].group == group_of(step.context);
    }

    /// The thread's binding ends with the next step.
    void unbind(int thread) {
        const Binding old = std::exchange(bindings_[thread], {});
        if (old.context == kNone) return;
        contexts_[old.context] = objects_[old.surface].seat = {kNone, next_step()};
    }

    void release(int thread) {
        unbind(thread);
        script_.steps.push_back({Step::Verb::kRelease, thread});
    }

    void bind(Step& step) {
        const std::array seats{&contexts_[step.context], &objects_[step.surface].seat};
        for (const Seat* const seat : seats) {
            if (seat->thread != kNone && seat->thread != step.thread) release(seat->thread);
        }
        unbind(step.thread);
        for (Seat* const seat : seats) {
            if (seat->left_at != kNone && seat->left_at != next_step()) {
                step.after.push_back(seat->left_at);
            }
            seat->thread = step.thread;
        }
        bindings_[step.thread] = {step.context, step.surface};
    }

    /// Orders the step after the object's last use, if that was by another context.
    void use(Step& step, int object) {
        const int last = std::exchange(objects_[object].last_use, next_step());
        if (last == kNone) return;
        if (script_.steps[last].context == step.context) {
            // llvmpipe 22.3 can miss a context's own drawing when it reads back a texture that the
            // context has also sampled.
            const bool is_texture =
                kind_of(object) == Kind::kTexture || kind_of(object) == Kind::kImage;
            if (is_texture && object == step.source && object == script_.steps[last].target) {
                hand_over(last, Link::kFinish, step);
            }
            return;
        }
        const bool is_same_group = group_of(script_.steps[last].context) == group_of(step.context);
        Link link{};
        do {
            link = static_cast<Link>(below(static_cast<int>(Link::kNativeServerWait) + 1));
        } while (!is_same_group && (link == Link::kGlClientWait || link == Link::kGlServerWait));
        hand_over(last, link, step);
    }

    void hand_over(int from, Link link, Step& to) {
        to.after.push_back(from);
        to.waits.push_back(script_.handovers.size());
        script_.steps[from].signals.push_back(script_.handovers.size());
        script_.handovers.push_back({from, link});
    }

    void add_work() {
        Step step{static_cast<Step::Verb>(1 + below(3)), below(kThreads)};
        const Binding current = bindings_[step.thread];
        const auto is_surface = [&](int object) { return kind_of(object) == Kind::kSurface; };
        step.context =
            current.context == kNone || below(8) == 0 ? below(kContexts) : current.context;
        step.surface =
            current.surface == kNone || below(8) == 0 ? pick_object(is_surface) : current.surface;
        bind(step);

        step.source_cell = below(kFirstRow.size());
        step.target_cell = below(kFirstRow.size());
        step.takes_other_way = below(2) == 0;
        for (std::uint8_t& channel : step.colour) channel = below(256);
        if (step.verb != Step::Verb::kWrite) {
            step.source = pick_object([&](int object) { return reaches(step, object); });
            use(step, step.source);
            step.expected = objects_[step.source].row;
            step.colour = step.expected[step.source_cell];
        }
        if (step.verb != Step::Verb::kRead) {
            // No one call copies from a buffer to a surface.
            const bool is_from_buffer =
                step.source != kNone && kind_of(step.source) == Kind::kBuffer;
            step.target = pick_object([&](int object) {
                return reaches(step, object) && object != step.source &&
                       !(is_from_buffer && is_surface(object));
            });
            use(step, step.target);
            objects_[step.target].row[step.target_cell] = step.colour;
        }
        script_.steps.push_back(step);
    }

    std::mt19937 random_;
    Script script_;
    std::vector<ObjectState> objects_;
    std::array<Seat, kContexts> contexts_;
    std::array<Binding, kThreads> bindings_;
};

}  // namespace

Script generate_script(unsigned seed, int length) {
    return Author(seed).write(length);
}

}  // namespace goldpipe::test::script
