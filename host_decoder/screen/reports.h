// What a guest's composer has said of its windows, its input and its programs' frames, until a
// launcher asks. Safe across threads.
#pragma once

#include <atomic>
#include <deque>
#include <map>
#include <mutex>
#include <span>
#include <vector>

#include "host_decoder/public/renderer_process.h"
#include "transport/pipe/errors.h"

namespace goldpipe::host {

class Reports {
public:
    struct Report {
        ReportHeader header;
        std::vector<wire::WindowFacts> windows;
        std::vector<std::byte> titles;
    };

    /// Throws ProtocolError.
    void add(std::uint32_t number, wire::InputLoss loss, std::span<const wire::WindowFacts> windows,
             std::span<const std::byte> titles) {
        if (windows.size() > wire::kMostReportedWindows ||
            titles.size() > windows.size() * wire::WindowFacts::kLongestTitle)
            throw ProtocolError("it has too many windows, or too long a title");
        if (number == 0) return;
        const ReportHeader header{ReportHeader::State::kAnswered, loss,
                                  static_cast<std::uint32_t>(windows.size())};
        const std::lock_guard lock(mutex_);
        if (untaken_.size() == kMostUntaken) untaken_.pop_front();
        untaken_.emplace_back(
            number,
            Report{header, {windows.begin(), windows.end()}, {titles.begin(), titles.end()}});
    }

    /// If it has not come, the state says whether it will.
    Report take(std::uint32_t number) {
        using State = ReportHeader::State;
        const bool has_reporter = reporters != 0;  // First, since one may answer and then leave.
        const std::lock_guard lock(mutex_);
        const auto found = std::ranges::find(untaken_, number, &Numbered::first);
        if (found == untaken_.end()) return {{has_reporter ? State::kAwaited : State::kNoReporter}};
        Report report = std::move(found->second);
        untaken_.erase(found);
        return report;
    }

    void note_presented(std::uint32_t process, std::span<const std::byte> name) {
        const std::lock_guard lock(mutex_);
        const bool has_room = presenters_.size() < kMostPresenters || presenters_.contains(process);
        ProcessFigures& figures = presenters_[has_room ? process : 0];
        ++figures.presented;
        if (!has_room) return;
        figures.id = process;
        figures.name = {};
        std::ranges::copy(name.first(std::min(name.size(), figures.name.size())),
                          std::as_writable_bytes(std::span(figures.name)).begin());
    }

    std::vector<ProcessFigures> presenters() {
        const std::lock_guard lock(mutex_);
        std::vector<ProcessFigures> all;
        all.reserve(presenters_.size());
        for (const auto& [id, figures] : presenters_) all.push_back(figures);
        return all;
    }

    /// How many of the guest's streams have said that they answer, and are still there.
    std::atomic<int> reporters = 0;

private:
    using Numbered = std::pair<std::uint32_t, Report>;

    static constexpr std::size_t kMostUntaken = 32;
    /// Any further ones are counted together, with no id.
    static constexpr std::size_t kMostPresenters = 1024;

    std::mutex mutex_;  ///< Guards both. Nothing waits while it is held.
    std::deque<Numbered> untaken_;
    std::map<std::uint32_t, ProcessFigures> presenters_;
};

}  // namespace goldpipe::host
