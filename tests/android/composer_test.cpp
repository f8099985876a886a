// The composer, through its client library.

#include "goldpipe/composer.h"

#include <linux/input-event-codes.h>

#include <csignal>
#include <random>

#include "tests/android/window_canvas.h"
#include "transport/guest/fence.h"

namespace goldpipe::test {
namespace {

using composer::Layer;
using composer::Transaction;

Pixel quarters(int x, int y) {
    return std::array{kRed, kGreen, kBlue, kWhite}[(x >= 8) + 2 * (y >= 4)];
}

class Composer : public testing::Test {
protected:
    Layer shown_surface(int x = 0, Extent size = {16, 8}) {
        Layer layer = client.createSurface(size.width, size.height);
        client.apply(Transaction().setPosition(layer, x, 0).show(layer));
        return layer;
    }

    Screenshot settle(const Transaction& transaction = {}) {
        client.applyAndWait(transaction);
        return machine().screenshot();
    }

    composer::Client client;
};

TEST_F(Composer, DescribesTheDisplay) {
    const composer::DisplayInfo display = client.getDisplayInfo();
    EXPECT_EQ((Extent{display.width, display.height}), kDisplay);
    EXPECT_EQ(display.refresh_period.count(), 16'666'667);
    EXPECT_FALSE(display.has_window);
}

TEST_F(Composer, GivesInputToALayerThatTakesItAtItsSurfacesCoordinates) {
    using Kind = composer::InputEvent::Kind;
    using Sent = wire::InputEvent::Kind;
    const Layer layer = shown_surface(100);
    const Layer glass = shown_surface(100, {64, 64});
    post(layer.getSurface(), kRed);
    post(glass.getSurface(), kBlue);
    settle(Transaction()
               .setTransform(layer, HAL_TRANSFORM_ROT_90)
               .setSize(layer, 16, 32)
               .setTakesInput(layer));
    const auto next = [&] {
        const composer::InputEvent event = client.readInput(std::chrono::minutes(1)).value();
        EXPECT_EQ(event.layer.getToken(), layer.getToken());
        return std::tuple(event.kind, event.code, event.is_down, event.x, event.y);
    };
    EXPECT_EQ(next(), std::tuple(Kind::kFocus, 0, true, 0, 0));
    machine().send({.kind = Sent::kMotion, .x = 104, .y = 10});
    EXPECT_EQ(next(), std::tuple(Kind::kMotion, 0, false, 5, 6));
    for (const bool is_down : {true, false}) {
        machine().send({Sent::kButton, BTN_RIGHT, is_down});
        EXPECT_EQ(next(), std::tuple(Kind::kButton, BTN_RIGHT, is_down, 5, 6));
        machine().send({Sent::kKey, KEY_Q, is_down});
        EXPECT_EQ(next(), std::tuple(Kind::kKey, KEY_Q, is_down, 0, 0));
        machine().send({Sent::kTouch, 3, is_down, 108, 2});
        EXPECT_EQ(next(), std::tuple(Kind::kTouch, 3, is_down, 1, 4));
    }
    machine().send({Sent::kLeave});
    EXPECT_EQ(std::get<Kind>(next()), Kind::kLeave);
    EXPECT_FALSE(client.readInput().has_value());
}

TEST_F(Composer, ShowsABufferThatCoversTheDisplayAndKeepsItUntilItIsReplaced) {
    const Layer layer = shown_surface(0, kDisplay);
    settle(Transaction().setBlend(layer, composer::Blend::kNone));
    for (const Pixel colour : {kRed, kGreen, kBlue, kWhite, kRed}) {
        post(layer.getSurface(), colour);
        EXPECT_EQ(settle().at(200, 100), colour);
    }
    // What is composed next starts from that buffer's picture, and so does the last screenshot.
    const Layer badge = shown_surface();
    post(badge.getSurface(), kGreen);
    EXPECT_EQ(std::pair(settle().at(0, 0), settle().at(200, 100)), std::pair(kGreen, kRed));
    EXPECT_EQ(settle(Transaction().show(badge, false)).at(0, 0), kRed);
    settle(Transaction().show(layer, false));
    for (int i = 0; i < 4; ++i) post(layer.getSurface(), kBlue);
    EXPECT_EQ(settle().at(0, 0), kRed);
}

TEST_F(Composer, StacksBlendsAndFillsLayers) {
    const Layer glass = shown_surface();
    const Layer ground = client.createLayer();
    post(glass.getSurface(), Pixel{0, 128, 0, 128});
    EXPECT_EQ(
        settle(Transaction().setColour(ground, 0xff0000ff).setSize(ground, 32, 32).show(ground))
            .at(1, 1),
        kRed);
    EXPECT_TRUE(is_near(settle(Transaction().setZ(ground, -1)).at(1, 1), {127, 128, 0, 255}, 1));
    EXPECT_TRUE(is_near(settle(Transaction().setBlend(glass, composer::Blend::kCoverage)).at(1, 1),
                        {127, 64, 0, 255}, 1));
    EXPECT_TRUE(
        is_near(settle(Transaction().setBlend(glass, composer::Blend::kNone).setAlpha(glass, 0.25))
                    .at(1, 1),
                {191, 32, 0, 255}, 1));
    EXPECT_EQ(settle(Transaction().show(glass, false)).at(1, 1), kRed);
}

TEST_F(Composer, CropsTurnsAndScalesAfterTheBuffersOwnTransform) {
    const Layer layer = shown_surface();
    ANativeWindow* const window = layer.getSurface();
    window->perform(window, NATIVE_WINDOW_SET_BUFFERS_TRANSFORM, HAL_TRANSFORM_FLIP_H);
    post(window, quarters);
    // Flipped, its left half is green over white. A quarter turn puts the white on the left.
    const Screenshot screen = settle(Transaction()
                                         .setCrop(layer, {0, 0, 8, 8})
                                         .setTransform(layer, HAL_TRANSFORM_ROT_90)
                                         .setSize(layer, 40, 20)
                                         .setPosition(layer, 100, 50));
    EXPECT_EQ(
        (std::array{screen.at(99, 50), screen.at(100, 50), screen.at(139, 69), screen.at(139, 70)}),
        (std::array{kBlack, kWhite, kGreen, kBlack}));
}

TEST_F(Composer, ScalesBuffersToTheWindowInEachMode) {
    const Layer layer = shown_surface(0, {32, 32});
    ANativeWindow* const window = layer.getSurface();
    window->perform(window, NATIVE_WINDOW_SET_BUFFERS_DIMENSIONS, 16, 8);
    const auto corner_in = [&](int mode) {
        window->perform(window, NATIVE_WINDOW_SET_SCALING_MODE, mode);
        post(window, [](int x, int) { return x < 2 || x >= 14 ? kRed : kGreen; });
        return settle().at(31, 31);
    };
    EXPECT_EQ(corner_in(NATIVE_WINDOW_SCALING_MODE_FREEZE), kBlack);
    EXPECT_EQ(corner_in(NATIVE_WINDOW_SCALING_MODE_SCALE_TO_WINDOW), kRed);
    EXPECT_EQ(corner_in(NATIVE_WINDOW_SCALING_MODE_SCALE_CROP), kGreen);
    EXPECT_EQ(corner_in(NATIVE_WINDOW_SCALING_MODE_NO_SCALE_CROP), kBlack);
}

TEST_F(Composer, ShowsATransactionWholeOrNotAtAll) {
    const std::array layers{client.createLayer(), client.createLayer()};
    const auto place = [&](int step) {
        Transaction both;
        for (int i = 0; i < 2; ++i) {
            both.setColour(layers[i], step << 24 | 0xff)
                .setSize(layers[i], 1, 1)
                .setPosition(layers[i], i, 0)
                .show(layers[i]);
        }
        return both;
    };
    settle(place(0));
    for (int step = 1; step < 100; ++step) {
        client.apply(place(step));
        const Screenshot screen = machine().screenshot();
        ASSERT_EQ(screen.at(0, 0), screen.at(1, 0));
    }
}

TEST_F(Composer, ShowsEveryPacedFrameAndThenIdles) {
    const Layer layer = shown_surface();
    settle();
    const std::uint64_t before = machine().counters().compositions;
    for (int i = 0; i < 10; ++i) post(layer.getSurface(), i == 9 ? kGreen : kRed);
    EXPECT_EQ(settle().at(0, 0), kGreen);
    EXPECT_EQ(machine().counters().compositions - before, 10);
    for (int i = 0; i < 5; ++i) settle();
    EXPECT_EQ(machine().counters().compositions - before, 10);
}

TEST_F(Composer, SkipsABufferWhoseFenceIsPendingAndHoldsUpNobody) {
    const Layer stalled = shown_surface();
    ANativeWindow* const window = stalled.getSurface();
    post(window, kRed);
    settle();
    ANativeWindowBuffer* blank = nullptr;
    ASSERT_EQ(window->dequeueBuffer_DEPRECATED(window, &blank), 0);
    Fence drawn;
    std::optional<FenceTrigger> trigger(drawn);
    ASSERT_EQ(window->queueBuffer(window, blank, drawn.duplicate()), 0);

    composer::Client other;
    const Layer lively = other.createSurface(16, 8);
    for (const Pixel colour : {kBlue, kWhite, kBlue, kGreen}) post(lively.getSurface(), colour);
    other.applyAndWait(Transaction().setPosition(lively, 20, 0).show(lively));
    const Screenshot screen = machine().screenshot();
    EXPECT_EQ(std::pair(screen.at(0, 0), screen.at(20, 0)), std::pair(kRed, kGreen));
    trigger.reset();
    EXPECT_EQ(settle().at(0, 0), kBlack);
}

TEST_F(Composer, HoldsAFrameUntilItsTime) {
    const Layer layer = shown_surface();
    ANativeWindow* const window = layer.getSurface();
    const auto due = std::chrono::steady_clock::now() + std::chrono::milliseconds(200);
    window->perform(window, NATIVE_WINDOW_SET_BUFFERS_TIMESTAMP,
                    std::int64_t{due.time_since_epoch().count()});
    post(window, kGreen);
    EXPECT_EQ(settle().at(0, 0), kGreen);
    EXPECT_GE(std::chrono::steady_clock::now() + client.getDisplayInfo().refresh_period, due);
}

TEST_F(Composer, CostsAGlClientNoRoundTripAndFewBytesBack) {
    for (const Extent size : {Extent{16, 16}, Extent{1920, 1080}}) {
        const Layer layer = shown_surface(0, size);
        const WindowCanvas canvas(layer.getSurface());
        const auto draw = [&](int frames) {
            for (int i = 0; i < frames; ++i) {
                clear_to(i + 1 == frames ? kGreen : kRed);
                canvas.swap();
            }
            EXPECT_EQ(settle().at(5, 5), kGreen);
            return machine().counters();
        };
        const host::Counters before = draw(10);
        const host::Counters after = draw(20);
        EXPECT_EQ(after.round_trips, before.round_trips);
        EXPECT_LT(after.bytes_to_guest - before.bytes_to_guest, 20 * 1024);
    }
}

TEST_F(Composer, GivesTheHostItsBuffersBackWhenClientsAreKilled) {
    const Layer bystander = shown_surface(100);
    post(bystander.getSurface(), kGreen);
    settle();
    const int before = buffers_on_host();
    std::mt19937 random(1);
    for (int i = 0; i < 200; ++i) {
        std::array<int, 2> started{};
        ASSERT_EQ(::pipe(started.data()), 0);
        const pid_t child = start_child([&] {
            composer::Client own;
            const Layer layer = own.createSurface(64, 64);
            own.apply(Transaction().show(layer));
            std::optional<WindowCanvas> canvas;
            if (i % 4 == 0) canvas.emplace(layer.getSurface());
            for (bool is_first = true;; is_first = false) {
                canvas ? (clear_to(kRed), static_cast<void>(canvas->swap()))
                       : post(layer.getSurface(), kRed);
                if (is_first) ::close(started[1]);
            }
        });
        ::close(started[1]);
        char unused = 0;
        EXPECT_EQ(::read(Descriptor(started[0]).get(), &unused, 1), 0);
        std::this_thread::sleep_for(std::chrono::microseconds(random() % 20'000));
        ::kill(child, SIGKILL);
        ASSERT_EQ(status_of_child(child), SIGKILL);
    }
    wait_until([&] {
        return buffers_on_host() <= before && (settle().at(0, 0) == kBlack || !driver_draws());
    });
    EXPECT_EQ(settle().at(100, 0), kGreen);
}

TEST_F(Composer, ShowsTheLastFrameOfAWindowThatIsClosedAtOnce) {
    {
        const Layer layer = shown_surface();
        for (const Pixel colour : {kRed, kBlue, kGreen}) post(layer.getSurface(), colour);
    }
    EXPECT_EQ(settle().at(0, 0), kGreen);
}

TEST_F(Composer, RefusesArgumentsThatAreOutOfRange) {
    const Layer layer = client.createLayer();
    EXPECT_THROW(client.createSurface(0, 4), std::invalid_argument);
    EXPECT_THROW(client.createSurface(4, 4, 999), std::invalid_argument);
    EXPECT_THROW(Transaction().setAlpha(layer, 1.5), std::invalid_argument);
    EXPECT_THROW(Transaction().setTransform(layer, 8), std::invalid_argument);
    EXPECT_THROW(composer::Client().apply(Transaction().show(layer)), std::invalid_argument);
}

}  // namespace
}  // namespace goldpipe::test
