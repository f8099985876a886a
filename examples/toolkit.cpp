// What a UI toolkit does. One thread and one context go round several translucent surfaces, and
// redraw only the part of each that changes. Below them, another process plays a YUV video.

#include <array>
#include <list>

#include "examples/brush.h"
#include "examples/canvas.h"
#include "examples/video.h"

namespace goldpipe::demo {
namespace {

constexpr Size kDesignSize{1280, 720};  ///< The composer scales the scene to the display.
constexpr std::uint32_t kGlass = 0x141228a8;
constexpr std::uint32_t kGold = 0xffc24aff;
constexpr std::uint32_t kWhite = 0xffffffff;
constexpr std::uint32_t kFaint = 0xffffff38;
constexpr std::array<std::uint32_t, 5> kAccents{0xff7a6bff, kGold, 0x5fd6a4ff, 0x5ab4ffff,
                                                0xb78cffff};

void paint_title(const Brush& brush, float seconds) {
    for (const Stroke& stroke : wordmark()) brush.line(stroke, 6, kGold, {40, 66}, 17);
    brush.line(arc(0, 0, 0, 1), 3, 0x6a6080ff, {384, 64}, 16);
    brush.line(arc(0, 0, seconds / 2, seconds / 2 + 0.3f), 4, kWhite, {384, 64}, 16);
}

void paint_chart(const Brush& brush, float seconds) {
    brush.box({28, 26, 120, 10}, 5, kWhite);
    brush.box({28, 44, 72, 8}, 4, kFaint);
    for (int y = 80; y <= 200; y += 40) brush.box({28, y, 304, 1}, 0, kFaint);
    for (int series = 0; series < 2; ++series) {
        Stroke curve;
        for (int x = 30; x <= 330; x += 10) {
            const float along = x / 48.0f + seconds + series * 2;
            curve.push_back(
                {1.0f * x, 124 + 34 * series + 24 * std::sin(along) + 11 * std::sin(along * 2.1f)});
        }
        brush.line(curve, 3, kAccents[1 + 2 * series]);
    }
}

void paint_meters(const Brush& brush, float seconds) {
    for (int row = 0; row < 3; ++row) {
        const int y = 32 + 44 * row;
        const int level = 130 + 90 * std::sin(seconds * (0.6f + 0.2f * row) + row);
        brush.box({28, y - 10, 28, 28}, 8, kAccents[2 * row]);
        brush.box({76, y, 256, 8}, 4, kFaint);
        brush.box({76, y, level, 8}, 4, kAccents[2 * row]);
        brush.box({67 + level, y - 5, 18, 18}, 9, kWhite);
    }
}

void paint_player(const Brush& brush, float seconds) {
    brush.box({24, 20, 56, 56}, 28, kGold);
    for (const int x : {42, 55}) brush.box({x, 37, 7, 22}, 2, 0x141228ff);
    for (int bar = 0; bar < 48; ++bar) {
        const int height = 8 + 44 * std::abs(std::sin(bar * 0.37f + seconds * 2) *
                                             std::sin(bar * 0.11f - seconds));
        brush.box({104 + 11 * bar, 48 - height / 2, 5, height}, 2.5f,
                  bar < std::fmod(seconds * 7, 48) ? kWhite : kFaint);
    }
}

struct Design {
    Box place;
    Box moving;  ///< The part that changes.
    void (*paint)(const Brush&, float seconds);
};

constexpr std::array<Design, 4> kDesigns{{
    {{48, 48, 440, 128}, {360, 40, 48, 48}, paint_title},
    {{872, 48, 360, 228}, {24, 72, 312, 136}, paint_chart},
    {{872, 300, 360, 160}, {64, 20, 280, 120}, paint_meters},
    {{312, 576, 656, 96}, {100, 16, 536, 64}, paint_player},
}};

struct Panel {
    const Design& design;
    composer::Layer layer;
    EGLSurface surface = EGL_NO_SURFACE;

    void draw(const Canvas& canvas, const Brush& brush, float seconds) const {
        const Box whole{0, 0, design.place.width, design.place.height};
        canvas.use(surface);
        const auto damage =
            brush.start({whole.width, whole.height}, canvas.is_kept() ? design.moving : whole);
        brush.box(whole, 24, kGlass);
        design.paint(brush, seconds);
        canvas.present(damage);
    }
};

void show() {
    composer::Client client;
    const composer::DisplayInfo display = client.getDisplayInfo();
    const composer::Layer video = client.createLayer();
    const VideoProcess player(video.getToken());
    composer::Transaction appear;
    composer::Transaction vanish;
    appear.setSize(video, display.width, display.height).show(video);
    vanish.show(video, false);

    const float scale = std::min(1.0f * display.width / kDesignSize.width,
                                 1.0f * display.height / kDesignSize.height);
    const auto scaled = [scale](int length) { return std::max<int>(length * scale, 1); };
    std::list<Panel> panels;
    Canvas canvas(3, {EGL_ALPHA_SIZE, 8});
    for (const Design& design : kDesigns) {
        const auto [x, y, width, height] = design.place;
        Panel& panel = panels.emplace_back(Panel{design, client.createSurface(width, height)});
        panel.surface = canvas.add(panel.layer.getSurface());
        appear.setPosition(panel.layer, scaled(x), scaled(y))
            .setSize(panel.layer, scaled(width), scaled(height));
        appear.setZ(panel.layer, 1).show(panel.layer);
        vanish.show(panel.layer, false);
    }
    client.apply(appear);

    const Brush brush;
    animate(client, [&](float seconds) {
        for (const Panel& panel : panels) panel.draw(canvas, brush, seconds);
    });
    client.applyAndWait(vanish);
}

}  // namespace
}  // namespace goldpipe::demo

int main(int argc, char** argv) {
    using namespace goldpipe::demo;
    return run([&] { argc == 2 ? play_video(argv[1]) : show(); });
}
