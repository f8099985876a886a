// Whether the GPU has been reset, which a browser asks up to a hundred times in a frame. A reset
// comes at no particular call, so a recent answer of the host's is as good as a new one.
#pragma once

#include <atomic>
#include <chrono>

#include "transport/guest/stream.h"
#include "transport/pipe/socket.h"

namespace goldpipe::guest {

class ResetWatch {
public:
    using Clock = std::chrono::steady_clock;

    /// Empty if the host has to be asked.
    std::optional<GLenum> recall(Stream& stream) {
        stream.collect_arrived();
        if (const GLenum status = take_polled()) return status;
        const Clock::time_point now = Clock::now();
        if (now - news_->as_of.load() > kLifetime || has_hung_up(stream.lifeline()))
            return std::nullopt;
        if (now - news_->as_of.load() > kLifetime / 4 && news_.use_count() == 1) {
            message::PollReset(stream);
            stream.leave_unread([&stream, news = news_, now] {
                if (const GLenum status = feed::PollReset(stream)) news->status = status;
                news->as_of = now;
            });
            stream.flush();
        }
        return GL_NO_ERROR;
    }

    /// The host has just answered. A driver tells of a reset only once, perhaps to an earlier poll.
    GLenum settle(GLenum status, bool may_keep) {
        if (const GLenum polled = take_polled()) return polled;
        news_->as_of = status == GL_NO_ERROR && may_keep ? Clock::now() : Clock::time_point();
        return status;
    }
    void forget() { news_->as_of = Clock::time_point(); }

private:
    static constexpr std::chrono::milliseconds kLifetime{200};

    /// A stream fills it in. By then that may be another thread's.
    struct News {
        std::atomic<GLenum> status = GL_NO_ERROR;
        std::atomic<Clock::time_point> as_of;
    };

    GLenum take_polled() {
        const GLenum status = news_->status.exchange(GL_NO_ERROR);
        if (status != GL_NO_ERROR) forget();
        return status;
    }

    const std::shared_ptr<News> news_ = std::make_shared<News>();
};

}  // namespace goldpipe::guest
