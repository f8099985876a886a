#include "launcher/trace/trace_file.h"

#include <nlohmann/json.hpp>

#include "transport/system/log.h"

namespace goldpipe::launcher {
namespace {

using wire::TraceEvent;
using Kind = TraceEvent::Kind;

constexpr std::array kKindNames{"process", "round trip", "dequeue", "encode", "swap",
                                "latch",   "vsync",      "decode",  "fence",  "compose"};
static_assert(kKindNames.size() == static_cast<std::size_t>(Kind::kCompose) + 1);

/// Above any id that Linux gives out. Viewers take process 0 for the kernel's.
constexpr std::uint32_t kRendererId = 1U << 23;

std::string format(const TraceEvent& event) {
    const std::string_view name = wire::text_of(event.name);
    nlohmann::ordered_json item{{"pid", event.process != 0 ? event.process : kRendererId}};
    if (event.kind == Kind::kProcess) {
        item.update({{"ph", "M"}, {"name", "process_name"}, {"args", {{"name", name}}}});
    } else {
        const char* const kind = kKindNames[static_cast<std::size_t>(event.kind)];
        item.update({{"tid", event.thread},
                     {"ph", "X"},
                     {"cat", kind},
                     {"name", name.empty() ? kind : name},
                     {"ts", static_cast<double>(event.start) / 1e3},
                     {"dur", event.duration() / 1e3}});
    }
    return item.dump(-1, ' ', true, nlohmann::json::error_handler_t::replace);
}

}  // namespace

TraceFile::TraceFile(const std::string& path) : file_(path) {
    write("{\"traceEvents\": [\n" + format({.name = {"renderer (host)"}}));
}

void TraceFile::add(std::span<const TraceEvent> events) {
    std::string text;
    for (const TraceEvent& event : events) {
        if (event.kind <= Kind::kCompose) text += ",\n" + format(event);
    }
    write(text);
}

bool TraceFile::finish() {
    write("\n]}\n", true);
    return static_cast<bool>(file_);
}

void TraceFile::write(std::string_view text, bool is_last) {
    try {
        if (file_) file_->write(text);
        if (file_ && is_last) file_->commit();
    } catch (const std::system_error& failure) {
        log_line(std::string("the trace stops here, and is not kept: ") + failure.what());
        file_.reset();
    }
}

}  // namespace goldpipe::launcher
