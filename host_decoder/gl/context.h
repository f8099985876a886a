// All that the decoders know of one GL context.
#pragma once

#include <functional>
#include <map>

#include "host_decoder/gl/capabilities.h"
#include "host_decoder/gl/debug_queue.h"
#include "host_decoder/gl/errors.h"
#include "host_decoder/gl/objects.h"
#include "host_decoder/gl/resolve.h"
#include "host_decoder/gl/vertex_arrays.h"
#include "transport/api/pixel_layout.h"

namespace goldpipe::host {

/// An EGLImage of a process's.
struct GuestImage {
    std::shared_ptr<void> handle;  ///< The driver's, which lives while this does.
    SharedCharge memory;
};

/// Null if the handle names none.
using FindImage = std::function<std::shared_ptr<GuestImage>(wire::Handle)>;

/// Where the driver writes in selection or feedback mode.
struct ModeBuffer {
    explicit ModeBuffer(Quota& memory) : charge(memory) {}

    Charge charge;
    std::vector<std::uint32_t> values;
};

/// Made and used only while the driver's context is current.
class Context {
public:
    Context(FindImage images, ShareGroup& share_group, const Capabilities& its_capabilities,
            const Driver& driver);
    Context(const Context&) = delete;
    Context& operator=(const Context&) = delete;

    /// For the reply to a command that began with errors.latch().
    wire::Outcome outcome();

    [[nodiscard]] GLint integer(GLenum name) const;

    /// Counted from 0.
    [[nodiscard]] GLuint active_unit() {
        if (!holdings.active_unit) holdings.active_unit = integer(GL_ACTIVE_TEXTURE) - GL_TEXTURE0;
        return *holdings.active_unit;
    }
    /// For an object that is known to exist, by the driver's name.
    Hold store_of(ObjectKind object, GLuint name) {
        return group.ledger.open(object, name, holdings.remains);
    }

    /// Whether it is between glBegin and glEnd. If so, the driver has raised the error that any
    /// call but a vertex's gets there.
    [[nodiscard]] bool is_in_primitive() { return may_be_in_primitive && probe_primitive(); }

    const FindImage find_image;
    ShareGroup& group;
    const Capabilities& capabilities;
    const ContextKind kind = capabilities.kind();
    const Driver gl;
    const bool has_pixel_buffers;
    const bool has_debug_output;
    Errors errors;
    Objects objects;
    Holdings holdings{group.ledger};
    BufferBindings buffers{gl};
    std::uint64_t seen_buffer_deletions = 0;
    VertexArrays arrays;
    PixelStores stores;
    std::optional<MultisampledSurface> multisampled_read_surface;
    DebugQueue debug_queue;
    std::map<GLuint, std::vector<std::byte>> new_binaries;  ///< By program, for the shader cache.
    RetiringRegions retiring_regions;
    ModeBuffer selection{group.quotas.gpu_memory};
    ModeBuffer feedback{group.quotas.gpu_memory};
    /// A display list is open, and takes most calls: the host's own too.
    bool is_compiling = false;
    bool may_be_in_primitive = false;
    bool raises_precision = false;

private:
    bool probe_primitive();
};

/// While this lives, the host's own calls leave no error and no debug message for the program.
class Unobserved {
public:
    explicit Unobserved(Context& context);
    Unobserved(const Unobserved&) = delete;
    Unobserved& operator=(const Unobserved&) = delete;
    ~Unobserved();

    /// Whether any call has failed since the last time that this was asked.
    [[nodiscard]] bool failed() const { return context_.errors.drain() != GL_NO_ERROR; }

    /// For a reply that reports no failure.
    [[nodiscard]] wire::Outcome outcome() const {
        return {false, context_.errors.is_pending(), context_.debug_queue.has_messages()};
    }

private:
    Context& context_;
    bool restores_debug_output_ = false;
};

}  // namespace goldpipe::host
