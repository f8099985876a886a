// What one context keeps alive in the driver, whether or not it still has a name.
#pragma once

#include <unordered_map>

#include "host_decoder/memory/ledger.h"

namespace goldpipe::host {

/// What a share group's display lists can do to textures when they run. Safe across threads.
struct ListedTextures {
    std::atomic<std::uint32_t> targets = 0;  ///< A bit for each of kTextureTargets that they bind.
    std::atomic<GLuint> last_unit = 0;       ///< The highest that they make active.
    std::atomic<bool> may_rebind = false;    ///< They bind one, change the unit or pop attributes.
    std::atomic<bool> defines_images = false;
};

/// A vertex array object's holder is in its ArrayRecord.
class Holdings {
public:
    explicit Holdings(Ledger& ledger) : ledger_(ledger) {}
    Holdings(const Holdings&) = delete;
    Holdings& operator=(const Holdings&) = delete;
    ~Holdings() { end_doubt(); }

    /// Only the driver knows which unit is active, and which textures are bound.
    void doubt_textures() {
        active_unit.reset();
        if (!std::exchange(is_in_doubt_, true)) ledger_.begin_doubt();
    }
    void end_doubt() {
        if (std::exchange(is_in_doubt_, false)) ledger_.end_doubt();
    }
    [[nodiscard]] bool is_in_doubt() const { return is_in_doubt_; }
    /// Whether hold::tend() has anything to do.
    [[nodiscard]] bool needs_tending() const {
        return is_in_doubt_ || remains->has_any.load(std::memory_order_relaxed);
    }

    Holder textures;  ///< Of texture units and image units.
    Holder buffers;
    Holder renderbuffer;
    Holder handles;  ///< The bindless ones that are resident.
    std::unordered_map<GLuint, Holder> framebuffers;
    std::unordered_map<GLuint, Holder> transform_feedbacks;
    std::vector<Holder> client_attribute_stack;
    std::unordered_map<GLenum, Hold> default_textures;  ///< By the queries for their targets.
    const std::shared_ptr<Remains> remains = std::make_shared<Remains>();

    std::optional<GLuint> active_unit = 0;
    GLuint last_unit = 0;  ///< The highest that the driver has accepted.
    /// For each indexed target, the greatest common divisor of the offsets that it has accepted.
    std::unordered_map<GLenum, GLintptr> alignments;
    /// A bit for each depth of the attribute stack at which the textures' bindings lie.
    std::uint64_t pushed_textures = 0;

    struct OpenList {
        GLuint name;
        Charge charge;
        Hold last_texture;  ///< That it binds.
    };
    std::optional<OpenList> open_list;

private:
    Ledger& ledger_;
    bool is_in_doubt_ = false;
};

}  // namespace goldpipe::host
