// All that one guest process owns on the host. It goes when the process's last stream does.
#pragma once

#include <unordered_map>
#include <variant>

#include "host_decoder/egl/egl_context.h"
#include "host_decoder/egl/surface.h"
#include "host_decoder/state/timelines.h"
#include "host_decoder/threads/mailbox.h"

namespace goldpipe::host {

struct Guest;

/// Work for the time when the GPU has reached a signal.
struct Errand {
    std::shared_ptr<EglContext> context;  ///< It outlives the work.
    std::function<void()> work;
};

struct PendingSignal {
    wire::Signal signal;
    std::vector<std::shared_ptr<Fence>> fences;
    std::int64_t since;  ///< For a trace.
    std::vector<Errand> errands;
};

class Process {
public:
    Process(Guest& home, const wire::ProcessKey& its_key, const Display& host_display,
            Quotas& its_quotas)
        : guest(home), key(its_key), display(host_display), quotas(its_quotas) {}

    /// Throws EglError if the guest has too many objects.
    template <typename T>
    void add(wire::Handle handle, std::shared_ptr<T> object) {
        const std::lock_guard lock(mutex_);
        if (!count_.try_grow(1)) throw EglError{EGL_BAD_ALLOC};
        if (handle == wire::Handle::kNone || !objects_.emplace(handle, std::move(object)).second) {
            throw ProtocolError("its handle is in use");
        }
    }

    /// Null unless `handle` names a T.
    template <typename T>
    [[nodiscard]] std::shared_ptr<T> find(wire::Handle handle) const {
        const std::lock_guard lock(mutex_);
        const auto entry = objects_.find(handle);
        if (entry == objects_.end()) return nullptr;
        const auto* const object = std::get_if<std::shared_ptr<T>>(&entry->second);
        return object != nullptr ? *object : nullptr;
    }

    /// For a context, which the process outlives.
    [[nodiscard]] FindImage image_finder() const {
        return [this](wire::Handle handle) { return find<GuestImage>(handle); };
    }

    /// From now on any of its contexts may use the picture, even once the image has been destroyed.
    void borrow(const std::shared_ptr<Picture>& picture) {
        picture->promises.await(this);
        const std::lock_guard lock(mutex_);
        std::erase_if(borrowed_,
                      [&](const auto& each) { return each.expired() || each.lock() == picture; });
        borrowed_.push_back(picture);
    }

    [[nodiscard]] std::vector<std::shared_ptr<Picture>> borrowed() const {
        std::vector<std::shared_ptr<Picture>> pictures;
        const std::lock_guard lock(mutex_);
        for (const std::weak_ptr<Picture>& each : borrowed_) {
            if (auto picture = each.lock()) pictures.push_back(std::move(picture));
        }
        return pictures;
    }

    /// The object lives on for as long as a stream is using it.
    void remove(wire::Handle handle) {
        std::unique_lock lock(mutex_);
        const auto removed = objects_.extract(handle);
        if (removed) count_.shrink(1);
        lock.unlock();  // The driver can take long over destroying it.
    }

    Guest& guest;
    const wire::ProcessKey key;
    const Display& display;
    Quotas& quotas;
    Timelines timelines{quotas.points};
    const std::shared_ptr<Mailbox<PendingSignal>> signals =
        std::make_shared<Mailbox<PendingSignal>>();

private:
    using Object = std::variant<std::shared_ptr<EglContext>, std::shared_ptr<Surface>,
                                std::shared_ptr<GuestImage>, std::shared_ptr<Fence>>;

    mutable std::mutex mutex_;
    Charge count_{quotas.objects};
    std::unordered_map<wire::Handle, Object> objects_;
    std::vector<std::weak_ptr<Picture>> borrowed_;
};

}  // namespace goldpipe::host
