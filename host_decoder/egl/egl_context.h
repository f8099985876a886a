// A guest's EGL context.
#pragma once

#include <atomic>

#include "host_decoder/egl/gpu_order.h"
#include "host_decoder/es1/stand_in.h"
#include "host_decoder/gl/context.h"
#include "host_decoder/gl/srgb_framebuffer.h"
#include "host_decoder/limits/data_limit.h"

namespace goldpipe::host {

class EglContext {
    const Display& display_;
    const Offer* whole_offer_ = nullptr;
    const std::span<const std::string_view> withheld_;
    bool is_es2_ = false;     ///< Or later.
    bool stands_in_ = false;  ///< It is a compatibility context, where ES 1.1 was asked for.
    std::unique_ptr<es1::StandIn> stand_in_;

public:
    /// The list of extensions that are `withheld` must outlast it. Throws EglError.
    EglContext(const Display& display, Quotas& quotas, RegionTable& regions, EGLenum api,
               EGLConfig config, const EglContext* shared_with,
               std::span<const wire::Attribute> attributes,
               std::span<const std::string_view> withheld);

    EglContext(const EglContext&) = delete;
    EglContext& operator=(const EglContext&) = delete;
    ~EglContext();

    /// Whenever it has become the thread's context.
    void attach(const FindImage& find_image);
    /// Whenever the thread has come to have none.
    static void detach();
    /// While it is current: all that the driver offers, with nothing withheld.
    const Offer& whole_offer() {
        if (whole_offer_ == nullptr) whole_offer_ = &display_.offers.to_current();
        return *whole_offer_;
    }

    /// Whether it needs an SrgbFramebuffer for a surface whose pbuffer is not sRGB.
    [[nodiscard]] bool cannot_encode() const { return is_es2_; }

    const Charge place;
    const DataAllowance room;

    const std::shared_ptr<ShareGroup> group;
    /// Made when the context is first current. It outlives `handle`, whose debug callback leads
    /// here.
    std::optional<Context> gl;
    std::optional<Lane> lane;  ///< These two are made along with that.
    std::unique_ptr<SrgbFramebuffer> srgb;
    const OwnedContext handle;
    /// Set by the one stream that may touch `gl`.
    std::atomic<bool> is_claimed = false;

private:
    EGLContext create(EGLenum api, EGLConfig config, EGLContext shared_with,
                      std::span<const wire::Attribute> attributes);
};

}  // namespace goldpipe::host
