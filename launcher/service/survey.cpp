#include "launcher/service/survey.h"

#include <sstream>

#include "launcher/process/signals.h"
#include "transport/pipe/errors.h"
#include "transport/pipe/socket.h"

namespace goldpipe::launcher {
namespace {

/// The format escapes only these three. Any other control character is of no use in a name.
std::string label_value(std::string_view text) {
    std::string value;
    for (const char each : text) {
        if (each == '\\' || each == '"' || each == '\n') value += '\\';
        value += each == '\n' ? 'n' : (each >= 0 && each < ' ') || each == 0x7f ? '?' : each;
    }
    return value;
}

}  // namespace

std::vector<GuestReport> survey(Roster& guests) {
    std::vector<GuestReport> reports;
    std::vector<std::pair<std::size_t, RendererLink>> asked;
    for (const GuestFacts& facts : guests.list()) {
        reports.push_back({facts});
        try {
            asked.emplace_back(reports.size() - 1, guests.observe(facts.id))
                .second.send({host::Request::Kind::kStatus});
        } catch (const std::runtime_error&) {
            // It has gone since it was listed.
        }
    }

    const Clock::time_point deadline = Clock::now() + std::chrono::seconds(1);
    for (auto& [index, link] : asked) {
        try {
            const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now());
            set_timeout(link.socket(), std::max(left, std::chrono::milliseconds(1)));
            reports[index].status = link.await_status();
        } catch (const PipeClosed&) {
            // It is reported as it is.
        }
    }
    return reports;
}

std::vector<Measure> measures_of(const host::Status& status) {
    const host::Counters& counters = status.counters;
    return {
        {"calls", "Commands that have crossed the pipe.", true, counters.calls},
        {"round_trips", "Times that a thread of the guest has waited for a reply.", true,
         counters.round_trips},
        {"bytes_to_host", "Bytes that the guest has sent.", true, counters.bytes_to_host},
        {"bytes_to_guest", "Bytes that it has been sent.", true, counters.bytes_to_guest},
        {"frames", "Calls of eglSwapBuffers.", true, counters.frames},
        {"compositions", "Frames that have been composed.", true, counters.compositions},
        {"gpu_bytes", "GPU memory that counts against the guest's limit.", false, status.gpu_bytes},
        {"objects", "Objects that the guest holds.", false, status.objects},
        {"contexts", "Contexts that it holds.", false, status.contexts},
        {"streams", "Streams that it has open.", false, status.streams},
    };
}

std::string format_metrics(Roster& guests) {
    const std::vector<GuestReport> reports = survey(guests);
    std::ostringstream text;
    std::string family;
    const auto start = [&](const std::string& name, const char* help, bool only_grows) {
        family = "goldpipe_" + name + (only_grows ? "_total" : "");
        text << "# HELP " << family << ' ' << help << "\n# TYPE " << family
             << (only_grows ? " counter\n" : " gauge\n");
    };
    const auto add = [&](const GuestFacts& guest, std::uint64_t value) {
        text << family << "{guest=\"" << guest.id << "\",name=\"" << label_value(guest.name)
             << "\"} " << value << '\n';
    };

    start("guests", "Guests that are being served.", false);
    text << family << ' ' << reports.size() << '\n';
    start("guests_limit", "The most that will be.", false);
    text << family << ' ' << guests.capacity() << '\n';
    start("guest_responsive", "Whether the guest's renderer answers.", false);
    for (const auto& [facts, status] : reports) add(facts, status.has_value());
    start("guest_restarts", "Times that it has been replaced.", true);
    for (const auto& [facts, status] : reports) add(facts, facts.restarts);

    for (std::size_t index = 0; const Measure& measure : measures_of({})) {
        start(std::string("guest_") + measure.name, measure.help, measure.only_grows);
        for (const auto& [facts, status] : reports) {
            if (status) add(facts, measures_of(*status)[index].value);
        }
        ++index;
    }
    return text.str();
}

}  // namespace goldpipe::launcher
