// Keeps the work of several contexts in order on the GPU, with no thread waiting for it.
//
// A context's commands run in order, and are its lane. Whatever two lanes share remembers the fence
// that followed each lane's last use of it. The next lane has the GPU wait for those fences.
#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "host_decoder/egl/owned.h"
#include "host_decoder/gl/driver.h"

namespace goldpipe::host {

enum class Access {
    kRead,
    kWrite,
    /// A program's context has an image of it, and may do either. Programs keep their own order
    /// among themselves, as they must on any driver.
    kBorrow,
};

/// Safe across threads.
class Uses {
    friend class Lane;

    struct Use {
        std::uint64_t lane;
        Access access;
        std::shared_ptr<Fence> fence;
    };

    std::mutex mutex_;  ///< Guards the list. Nothing waits while it is held.
    std::vector<Use> latest_;
};

/// Its calls need its context current.
class Lane {
public:
    Lane(EGLDisplay its_display, const Driver& driver);

    /// Later commands wait, on the GPU, for the other lanes' uses that conflict with `access`.
    void await(Uses& uses, Access access) const;
    /// Sends the commands so far on their way, with a fence after them.
    const std::shared_ptr<Fence>& submit();
    /// Those that were last submitted have made such a use.
    void note(Uses& uses, Access access) const;

    /// Null if the GPU has nothing of this lane's left to do.
    [[nodiscard]] const std::shared_ptr<Fence>& last_fence() const { return last_fence_; }

    EGLDisplay display;
    const Driver& gl;

private:
    const std::uint64_t number_;
    std::shared_ptr<Fence> last_fence_;
};

/// Blocks. Only a thread that does nothing but deliver the GPU's results may call it.
void wait_on_cpu(EGLDisplay display, const std::shared_ptr<Fence>& fence);

}  // namespace goldpipe::host
