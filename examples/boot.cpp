// A boot animation, as Android's is made: GL ES 1.1 on a surface from the composer's client
// library, above a layer of solid colour. A glint runs along the name.

#include <GLES/gl.h>

#include "examples/canvas.h"
#include "examples/wordmark.h"

namespace goldpipe::demo {
namespace {

constexpr Size kSize{640, 200};
constexpr float kUnit = 32;  ///< Pixels to a unit of the wordmark.
constexpr float kPen = 11;

/// The strokes as dots, close enough together to run into lines.
std::vector<Spot> dots() {
    std::vector<Spot> all;
    for (const Stroke& stroke : wordmark()) {
        for (std::size_t i = 1; i < stroke.size(); ++i) {
            const auto [from, to] = std::pair(stroke[i - 1], stroke[i]);
            const float count = std::ceil(std::hypot(to.x - from.x, to.y - from.y) * kUnit / 2);
            for (int dot = 0; dot <= count; ++dot) {
                all.push_back(
                    {std::lerp(from.x, to.x, dot / count), std::lerp(from.y, to.y, dot / count)});
            }
        }
    }
    return all;
}

void draw(const std::vector<Spot>& spots, float seconds) {
    const float glint = std::fmod(seconds * 9, kWordmarkWidth + 10) - 5;
    std::vector<GLfloat> colours;
    for (const Spot& spot : spots) {
        const float shine = std::exp(-std::pow(spot.x + spot.y / 2 - glint, 2.0f) / 3);
        colours.insert(colours.end(),
                       {1, std::lerp(0.7f, 1.0f, shine), std::lerp(0.15f, 0.9f, shine), 1});
    }
    glClear(GL_COLOR_BUFFER_BIT);
    glVertexPointer(2, GL_FLOAT, 0, spots.data());
    glColorPointer(4, GL_FLOAT, 0, colours.data());
    glDrawArrays(GL_POINTS, 0, spots.size());
}

void show() {
    composer::Client client;
    const composer::DisplayInfo display = client.getDisplayInfo();
    const composer::Layer backdrop = client.createLayer();
    const composer::Layer name = client.createSurface(kSize.width, kSize.height);
    Canvas canvas(1, {});
    canvas.add(name.getSurface());

    glClearColor(0x0b / 255.0f, 0x10 / 255.0f, 0x20 / 255.0f, 1);
    glMatrixMode(GL_PROJECTION);
    const float margin = (kSize.width / kUnit - kWordmarkWidth) / 2;
    glOrthof(-margin, kWordmarkWidth + margin, kSize.height / kUnit / 2, -kSize.height / kUnit / 2,
             -1, 1);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_COLOR_ARRAY);
    glPointSize(kPen);
    glEnable(GL_POINT_SMOOTH);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);

    client.apply(composer::Transaction()
                     .setColour(backdrop, 0x0b1020ff)
                     .setSize(backdrop, display.width, display.height)
                     .setPosition(name, (display.width - kSize.width) / 2,
                                  (display.height - kSize.height) / 2)
                     .setZ(name, 1)
                     .show(backdrop)
                     .show(name));
    animate(client, [&, spots = dots()](float seconds) {
        draw(spots, seconds);
        canvas.present();
    });
    client.applyAndWait(composer::Transaction().show(backdrop, false).show(name, false));
}

}  // namespace
}  // namespace goldpipe::demo

int main() {
    return goldpipe::demo::run(goldpipe::demo::show);
}
