// A guest that writes what it likes into a ring's positions and bytes, between the host's steps.
#include <cstring>
#include <numeric>

#include "tests/fuzz/target.h"
#include "transport/pipe/ring_pipe.h"
#include "transport/wire/reader.h"
#include "transport/wire/writer.h"

namespace goldpipe::test {
namespace {

constexpr std::size_t kCapacity = 512 << 10;
constexpr std::size_t kLineCount = 2 * sizeof(RingControl) / RingControl::kCacheLine;

/// Each move is two words: which control word or place in the ring, and its new value.
class Vandal final : public Doorbell {
public:
    Vandal(RingMemory& memory, Input moves) : memory_(memory), moves_(moves) {}

    void ring() override { wait(); }
    void wait() override {
        std::array<std::uint32_t, 2> move{};
        if (moves_.size() < sizeof(move)) throw PipeClosed("the input has ended");
        std::memcpy(move.data(), moves_.data(), sizeof(move));
        moves_ = moves_.subspan(sizeof(move));

        const auto [place, value] = move;
        std::memcpy(word_at(place), &value, sizeof(value));
    }
    [[nodiscard]] const Descriptor& lifeline() const override { return none_; }

private:
    /// The lowest places are the first words of the control's lines, and the highest the second.
    std::byte* word_at(std::uint32_t place) {
        const std::span<std::byte> control = memory_.control.bytes();
        if (place < kLineCount) return &control[place * RingControl::kCacheLine];
        if (~place < kLineCount) return &control[~place * RingControl::kCacheLine + 4];
        return &memory_.commands.bytes()[(place - kLineCount) * 4 % kCapacity];
    }

    RingMemory& memory_;
    Input moves_;
    Descriptor none_;
};

bool is_inside(std::span<const std::byte> part, const Mapping& whole) {
    return part.data() >= whole.bytes().data() &&
           part.data() + part.size() <= whole.bytes().data() + whole.bytes().size();
}

}  // namespace
}  // namespace goldpipe::test

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace goldpipe;
    using namespace goldpipe::test;
    const auto memory = std::make_shared<RingMemory>(kCapacity, kCapacity);
    auto doorbell = std::make_unique<Vandal>(*memory, input_of(data, size));
    Vandal& vandal = *doorbell;
    RingPipe pipe(RingPipe::Side::kHost, memory, std::move(doorbell));
    wire::Reader reader(pipe);
    wire::Writer writer(pipe);

    survives([&] {
        while (true) {
            const wire::Header header = reader.header();
            vandal.wait();
            const std::span<const std::byte> body = reader.take(header.size);
            require(body.size() == header.size);
            require(body.empty() || body.size() > Pipe::kMaxWindow ||
                    is_inside(body, memory->commands));
            writer.message(header.tag, wire::Bytes(body));
            writer.flush();
            require(is_inside(pipe.writable(1), memory->replies));
        }
    });
    return 0;
}
