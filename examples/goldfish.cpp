// A school of goldfish circling through a golden pipe. It is GL ES 3.0 on one surface
// that fills the display. The shaders do all the moving, so a frame is a few dozen small calls.

#include "examples/canvas.h"
#include "examples/shaders.h"
#include "examples/surface.h"

namespace goldpipe::demo {
namespace {

constexpr int kFish = 72;

class Aquarium {
public:
    void draw(float seconds, Size size) const {
        glViewport(0, 0, size.width, size.height);
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        glEnable(GL_DEPTH_TEST);

        // Near things first, so that the depth test saves shading what they hide.
        glEnable(GL_CULL_FACE);
        fish_.draw(seconds, size);
        glDisable(GL_CULL_FACE);
        for (const Surface* each : {&pipe_, &weeds_, &sand_, &backdrop_}) each->draw(seconds, size);

        glEnable(GL_BLEND);
        glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA, GL_ZERO, GL_ONE);
        glDepthMask(GL_FALSE);
        for (const Surface* each : {&fins_, &bubbles_}) each->draw(seconds, size);
        glDepthMask(GL_TRUE);
        glDisable(GL_BLEND);
    }

private:
    Surface fish_{{{shaders::swimming, shaders::fish}, 8, 8, kFish}};
    Surface fins_{{{shaders::swimming, shaders::fin}, 10, 2, kFish}};
    Surface pipe_{{{shaders::pipe}, 96, 24}};
    Surface weeds_{{{shaders::weed}, 10, 1, 70}};
    Surface sand_{{{shaders::sand}, 24, 24}};
    Surface backdrop_{{{shaders::backdrop}, 160, 8}};
    Surface bubbles_{{{shaders::bubble}, 1, 1, 80}};
};

void show() {
    composer::Client client;
    const composer::DisplayInfo display = client.getDisplayInfo();
    const composer::Layer layer = client.createSurface(display.width, display.height);
    Canvas canvas(3, {EGL_DEPTH_SIZE, 24});
    canvas.add(layer.getSurface());
    const Aquarium aquarium;
    client.apply(composer::Transaction().show(layer));
    animate(client, [&](float seconds) {
        aquarium.draw(seconds, {display.width, display.height});
        canvas.present();
    });
}

}  // namespace
}  // namespace goldpipe::demo

int main() {
    return goldpipe::demo::run(goldpipe::demo::show);
}
