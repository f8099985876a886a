// The host's half of a connection: timelines, trunks, and the waits that its watchdog reports.
#include "tests/protocol/raw_guest.h"
#include "tests/support/waiting.h"
#include "transport/pipe/ring_layout.h"
#include "transport/pipe/socket.h"

namespace goldpipe::test {
namespace {

using testing::HasSubstr;
using wire::Ticket;

constexpr wire::TimelineId kOne{1};
constexpr wire::TimelineId kOther{2};
constexpr wire::Hello kSameProcess{.process = {9}};

class Order : public RendererTest {
protected:
    Order() : RendererTest({"--watchdog", "1"}) {}

    void wait_for_log(const std::string& text) const {
        wait_until([&] { return launcher.errors_so_far().find(text) != std::string::npos; });
    }
};

TEST_P(Order, AStreamWaitsForItsOwnTimelineAndNoOther) {
    const auto marker = connect(kSameProcess);
    const auto waiter = connect(kSameProcess);
    const auto bystander = connect(kSameProcess);
    message::MarkPoint(*marker, kOne, Ticket{2});  // Ahead of its turn.
    message::MarkPoint(*marker, kOther, Ticket{1});
    marker->flush();
    message::AwaitPoint(*waiter, kOne, Ticket{2});
    message::Echo(*waiter);
    waiter->flush();
    message::AwaitPoint(*bystander, kOther, Ticket{1});
    bystander->drain();

    wait_for_log("(--watchdog) for commands of another thread that have not come");
    message::MarkPoint(*bystander, kOne, Ticket{1});
    bystander->flush();
    EXPECT_NO_THROW(waiter->receive()) << "the report must not cost the renderer its life";
    EXPECT_EQ(std::ranges::count(launcher.finish().errors, '\n'), 1);
}

TEST_P(Order, TheFirstReleasesTicketsAreThoseOfTheFirstTimeline) {
    const auto stream = connect();
    message::Mark(*stream, Ticket{1});
    message::AwaitPoint(*stream, wire::TimelineId::kFirst, Ticket{1});
    message::MarkPoint(*stream, wire::TimelineId::kFirst, Ticket{1});
    expect_cut_off(*stream, "MarkPoint: its ticket was marked before");
}

TEST_P(Order, AGateThatStaysShutIsReportedAndCanStillBeOpened) {
    const auto held = connect(kSameProcess);
    message::PassGate(*held, wire::Gate{7});
    held->flush();
    wait_for_log("(--watchdog) for a fence that the guest has not signalled");
    const auto opener = connect(kSameProcess);
    message::OpenGate(*opener, wire::Gate{7});
    opener->flush();
    EXPECT_NO_THROW(held->drain());
}

using RingOrder = Order;

TEST_P(RingOrder, ARingOnWhichBothEndsSleepIsAHang) {
    const Descriptor socket = connect_socket();
    send_all(socket, bytes_of(wire::Hello{.features = wire::kRingFeature}));
    wire::Welcome welcome;
    Descriptor memory;
    receive_all(socket, writable_bytes_of(welcome), &memory);
    const Mapping control(kControlPageSize, memory);
    reinterpret_cast<RingControl*>(control.bytes().data())->writer_needs = 1;
    wait_for_log("the renderer has hung for the limit of 1 seconds (--watchdog)");
    wait_until([&] { return has_hung_up(socket); });
}

TEST_P(Order, ATrunkHandsOutStreamsOnlyWhereItCanPassThem) {
    auto socket = std::make_unique<Descriptor>(connect_socket());
    auto pipe = wire::greet_host(*socket, {.token = wire::make_token(token)});
    client::Channel trunk({std::move(socket), std::move(pipe)});
    message::HandOutStreams(trunk);
    if (address.transport == Transport::kTcp)
        return expect_cut_off(trunk, "HandOutStreams: only a Unix socket can pass others");

    std::byte wish{};
    Descriptor handed;
    send_all(trunk.lifeline(), {&wish, 1});
    receive_all(trunk.lifeline(), {&wish, 1}, &handed);
    client::Channel stream(
        client::Destination().greet(std::move(handed), client::Traffic::kCommands, {}));
    EXPECT_THAT(message::DescribeDisplay(stream).extensions, HasSubstr("EGL_KHR_"));
    EXPECT_EQ(stream.opcode_count(), kOpcodeCount);
}

INSTANTIATE_TEST_SUITE_P(Protocol, RingOrder, testing::Values("shm"));
INSTANTIATE_TEST_SUITE_P(Protocol, Order, testing::Values("shm", "tcp"),
                         [](const auto& each) { return each.param; });

}  // namespace
}  // namespace goldpipe::test
