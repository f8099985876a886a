// The objects that contexts share.
#pragma once

#include <tsl/robin_map.h>
#include <tsl/robin_set.h>

#include <atomic>
#include <unordered_map>
#include <unordered_set>

#include "guest_encoder/gl/buffer.h"
#include "guest_encoder/gl/list_state.h"
#include "guest_encoder/gl/reflection.h"
#include "transport/api/object_kind.h"
#include "transport/guest/timeline.h"
#include "transport/wire/digest.h"

namespace goldpipe::guest {

/// Chooses the names of one kind of object. They count up and are not used again, so a name in
/// one thread's unsent commands never comes to mean another thread's new object.
class NameSpace {
public:
    GLuint choose() {
        do {
            ++last_;
        } while (last_ == 0 || !used_.insert(last_).second);
        return last_;
    }

    /// For a name that the program made up.
    void reserve(GLuint name) { used_.insert(name); }
    void release(GLuint name) { used_.erase(name); }
    [[nodiscard]] bool contains(GLuint name) const { return used_.contains(name); }

private:
    GLuint last_ = 0;
    tsl::robin_set<GLuint> used_;
};

using NameSpaces = std::array<NameSpace, kObjectKindCount>;

struct ProgramObject;

/// What the shader cache knows of a shader or a program: see program_cache.h.
struct Recipe {
    Digest calls{};
    Digest compiled{};  ///< What `calls` was at a shader's last compile.
    std::vector<std::shared_ptr<ProgramObject>> shaders;  ///< All that a program has ever had.
    bool is_known = true;
    std::optional<Digest> key;  ///< Of a program's last link.
};

/// A shader or a program.
struct ProgramObject {
    const GLuint name;
    const bool is_shader;
    std::shared_ptr<const Reflection> reflection;  ///< Null until it is fetched.
    std::uint64_t revision = 0;                    ///< Counts the times that it went stale.
    Recipe recipe;
};

class Context;

struct ShareGroup {
    explicit ShareGroup(std::shared_ptr<Timeline> its_timeline)
        : timeline(std::move(its_timeline)) {}

    void count_reshaping() {
        // With one thread there is no need for a locked instruction.
        if (is_shared) return static_cast<void>(++reshapings);
        reshapings.store(reshapings + 1, std::memory_order_relaxed);
    }

    const std::shared_ptr<Timeline> timeline;
    /// Whether another thread can see these objects: through a second context, or an EGLImage.
    /// Only then do the group's contexts await its timeline between calls.
    std::atomic<bool> is_shared = false;
    /// A context that was current before that, and may have changes that no mark covers yet.
    std::atomic<const Context*> unmarked = nullptr;
    std::atomic<std::uint64_t> deletions = 0;   ///< Of buffers and of vertex arrays.
    std::atomic<std::uint64_t> reshapings = 0;  ///< See image_answers.h.
    std::atomic<bool> reshapes_unseen = false;
    std::atomic<bool> lists_have_queries = false;
    std::atomic<bool> has_had_regions = false;
    std::atomic<bool> waits_for_fences = false;  ///< Its program has, or is sure to.
    /// Each region that a buffer is read ahead into has a copy.
    const std::shared_ptr<void> read_ahead_ticket = std::make_shared<bool>();
    const std::shared_ptr<UnusedRegions> unused_regions = std::make_shared<UnusedRegions>();

    std::mutex mutex;  ///< Guards all that follows, and the program objects.
    NameSpaces names;
    std::unordered_map<GLuint, std::shared_ptr<Buffer>> buffers;
    tsl::robin_map<GLuint, GLenum> texture_targets;  ///< GL_NONE where only the host knows.
    std::unordered_map<GLuint, std::shared_ptr<ProgramObject>> programs;
    /// A texture keeps its buffer alive. By the texture's name.
    std::unordered_map<GLuint, std::shared_ptr<Buffer>> texture_buffers;
    std::map<GLuint, std::shared_ptr<const ListSteps>> lists;  ///< Those that have any.
    std::unordered_set<GLuint> signalled_syncs;
    std::unordered_map<GLuint, Fence> sync_signals;  ///< For those that the guest can wait for.
    bool has_unknown_recipes = false;
};

}  // namespace goldpipe::guest
