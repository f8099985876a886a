// wp_presentation. A frame counts as presented at the first refresh after the host has composed it.

#include <ctime>

#include "composer/interfaces/globals.h"
#include "composer/interfaces/output.h"
#include "composer/protocol/presentation-time-server.h"
#include "composer/server/composer.h"

namespace goldpipe::compositor {
namespace {

struct Report : Resource {
    static constexpr const wl_interface* kInterface = &wp_presentation_feedback_interface;
    static constexpr int kRequests = 0;
    using Resource::Resource;
};

class Reporter final : public Feedback {
public:
    explicit Reporter(std::shared_ptr<Report> report) : report_(std::move(report)) {}
    Reporter(const Reporter&) = delete;
    Reporter& operator=(const Reporter&) = delete;
    ~Reporter() override {
        report_->send(wp_presentation_feedback_send_discarded);
        report_->destroy();
    }

    void presented(Clock::time_point time) override {
        Composer& composer = report_->composer;
        for (const std::shared_ptr<ScreenObserver>& observer : living(composer.observers)) {
            const auto* const output = dynamic_cast<Output*>(observer.get());
            if (output != nullptr && output->client() == report_->client())
                report_->send(wp_presentation_feedback_send_sync_output, output->get());
        }
        // Refreshes fall on the multiples of the period. No flag is set, as no hardware times them.
        const std::uint32_t period = composer.screen.refresh_nanoseconds;
        const std::uint64_t count = time.time_since_epoch() / std::chrono::nanoseconds(period);
        const std::uint64_t seconds = count * period / std::nano::den;
        report_->send(wp_presentation_feedback_send_presented, seconds >> 32, seconds & UINT32_MAX,
                      count * period % std::nano::den, period, count >> 32, count & UINT32_MAX, 0);
        report_->destroy();
    }

private:
    const std::shared_ptr<Report> report_;
};

class Presentation : public Resource {
public:
    static constexpr const wl_interface* kInterface = &wp_presentation_interface;
    using Resource::Resource;

    void feedback(wl_resource* surface, std::uint32_t id) {
        from<Surface>(surface)->pending.feedbacks.push_back(
            std::make_shared<Reporter>(create_child<Report>(id)));
    }

    static constexpr struct wp_presentation_interface kRequests {
        on<&Presentation::destroy>, on<&Presentation::feedback>
    };

private:
    void created() override { send(wp_presentation_send_clock_id, CLOCK_MONOTONIC); }
};

}  // namespace

void offer_presentation(wl_display* display, Composer& composer) {
    add_global<Presentation>(display, composer, 1);
}

}  // namespace goldpipe::compositor
