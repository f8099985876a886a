// Adds up the counters of a guest's streams, by the process that each is of.
#pragma once

#include <map>
#include <vector>

#include "host_decoder/decoders/link.h"

namespace goldpipe::host {

class ProcessLedger {
public:
    void add(const Tally& tally) {
        const std::optional<Tally::Owner> owner = tally.owner();
        if (!owner) return;
        const bool has_room = processes_.size() < kMostProcesses || processes_.contains(owner->key);
        ProcessFigures& figures = processes_[has_room ? owner->key : wire::ProcessKey{}];
        tally.add_to(figures.counters);
        figures.gl_calls += tally.gl_calls();
        if (!has_room || owner->naming.process == 0) return;
        figures.id = owner->naming.process;
        figures.name = owner->naming.name;
    }

    [[nodiscard]] std::vector<ProcessFigures> list_after(std::vector<ProcessFigures> others) const {
        for (const auto& [key, figures] : processes_) others.push_back(figures);
        return others;
    }

private:
    /// Any further ones are counted together, with no id.
    static constexpr std::size_t kMostProcesses = 1024;

    std::map<wire::ProcessKey, ProcessFigures> processes_;
};

}  // namespace goldpipe::host
