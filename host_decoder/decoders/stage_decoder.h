// Decodes the messages of a stream's stage: the shared memory in which its large commands and
// replies lie.
#pragma once

#include <functional>

#include "host_decoder/decoders/link.h"
#include "host_decoder/gl/answers.h"
#include "host_decoder/gl/regions.h"

namespace goldpipe::host {

class StageDecoder {
public:
    using Execute = std::function<void(std::uint32_t opcode, std::span<const std::byte> body)>;

    StageDecoder(Call& call, Link& link, RegionTable& regions, Execute execute)
        : call_(call), link_(link), regions_(regions), execute_(std::move(execute)) {}

    void use_stage(wire::RegionKey key) {
        const std::shared_ptr<Region> region = regions_.find(key, 1);
        if (region) call_.stage = (stage_ = region)->bytes();
        ++link_.counters.round_trips;
        answer::UseStage(call_, region != nullptr);
    }

    void drop_stage() {
        call_.stage = {};
        stage_.reset();
    }

    void staged(std::uint32_t opcode, std::uint32_t offset, std::uint32_t size) {
        if (size == 0 || size % 4 != 0 || offset % 4 != 0 ||
            Size(offset) + size > call_.stage.size())
            throw ProtocolError("its body is not a part of the stage");
        link_.staged_to_host += size;
        execute_(opcode, call_.stage.subspan(offset, size));
    }

private:
    Call& call_;
    Link& link_;
    RegionTable& regions_;
    const Execute execute_;
    std::shared_ptr<Region> stage_;
};

}  // namespace goldpipe::host
