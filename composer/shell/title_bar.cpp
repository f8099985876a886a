#include "composer/shell/title_bar.h"

#include <cairo/cairo.h>
#include <dlfcn.h>

#include <cmath>

#include "transport/system/log.h"

namespace goldpipe::compositor {
namespace {

/// cairo brings a score of libraries with it, which a run with no title bar should not wait for.
struct Cairo {
    void* library = ::dlopen("libcairo.so.2", RTLD_NOW | RTLD_LOCAL);

// NOLINTBEGIN(bugprone-macro-parentheses): `name` is being declared.
#define GOLDPIPE_CAIRO(name)       \
    decltype(&cairo_##name) name = \
        reinterpret_cast<decltype(&cairo_##name)>(::dlsym(library, "cairo_" #name))
    // NOLINTEND(bugprone-macro-parentheses)
    GOLDPIPE_CAIRO(clip);
    GOLDPIPE_CAIRO(create);
    GOLDPIPE_CAIRO(destroy);
    GOLDPIPE_CAIRO(image_surface_create_for_data);
    GOLDPIPE_CAIRO(line_to);
    GOLDPIPE_CAIRO(move_to);
    GOLDPIPE_CAIRO(rectangle);
    GOLDPIPE_CAIRO(select_font_face);
    GOLDPIPE_CAIRO(set_font_size);
    GOLDPIPE_CAIRO(set_line_width);
    GOLDPIPE_CAIRO(set_source_rgb);
    GOLDPIPE_CAIRO(show_text);
    GOLDPIPE_CAIRO(stroke);
    GOLDPIPE_CAIRO(surface_destroy);
#undef GOLDPIPE_CAIRO
};

const Cairo& cairo() {
    static const Cairo functions = [] {
        Cairo opened;
        if (opened.library == nullptr)
            log_line("title bars are blank without cairo: install the package libcairo2");
        return opened;
    }();
    return functions;
}

/// Each button is a square at the right-hand end.
int button_count(const TitleBar::Look& look) {
    return look.can_maximise ? 2 : 1;
}

void draw_buttons(cairo_t* pen, const TitleBar::Look& look) {
    const auto [width, height] = look.size;
    const double line = std::max(std::round(1.0 * height / TitleBar::kHeight), 1.0);
    const double side = std::round(0.32 * height);
    const double top = std::floor((height - side) / 2) + line / 2;
    const double left = width - height + top;
    cairo().set_line_width(pen, line);
    for (const auto& [from, to] : {std::pair(top, top + side), std::pair(top + side, top)}) {
        cairo().move_to(pen, left, from);
        cairo().line_to(pen, left + side, to);
    }
    if (look.can_maximise) cairo().rectangle(pen, left - height, top, side, side);
    cairo().stroke(pen);
}

void draw_title(cairo_t* pen, const TitleBar::Look& look) {
    const auto [width, height] = look.size;
    cairo().rectangle(pen, 0, 0, std::max(width - button_count(look) * height, 0), height);
    cairo().clip(pen);
    cairo().select_font_face(pen, "sans-serif", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_NORMAL);
    cairo().set_font_size(pen, 0.46 * height);
    cairo().move_to(pen, std::round(0.36 * height), std::round(0.67 * height));
    cairo().show_text(pen, look.title.c_str());
}

}  // namespace

std::array<std::uint8_t, 4> TitleBar::colour(bool is_active) {
    using Colour = std::array<std::uint8_t, 4>;
    return is_active ? Colour{0x2f, 0x4b, 0x73, 0xff} : Colour{0x3c, 0x3f, 0x45, 0xff};
}

TitleBar::Part TitleBar::part_at(double x) const {
    const double from_right = (look.size.width - x) / look.size.height;
    if (from_right > button_count(look)) return Part::kTitle;
    return from_right > 1 ? Part::kMaximise : Part::kClose;
}

void TitleBar::upload() {
    if (pixels && !android::is_lost(*pixels) && look == painted_) return;
    const auto [width, height] = look.size;
    const auto [red, green, blue, alpha] = colour(look.is_active);
    std::vector<std::array<std::uint8_t, 4>> rows(width * height, {blue, green, red, alpha});
    if (cairo().library != nullptr) {
        const std::shared_ptr<cairo_surface_t> canvas(
            cairo().image_surface_create_for_data(rows.data()->data(), CAIRO_FORMAT_ARGB32, width,
                                                  height, 4 * width),
            cairo().surface_destroy);
        const std::shared_ptr<cairo_t> pen(cairo().create(canvas.get()), cairo().destroy);
        const double ink = look.is_active ? 1 : 0.7;
        cairo().set_source_rgb(pen.get(), ink, ink, ink);
        draw_buttons(pen.get(), look);
        draw_title(pen.get(), look);
    }
    if (pixels && android::is_lost(*pixels)) pixels.reset();
    copy_rows(reinterpret_cast<const std::byte*>(rows.data()), 4 * width, look.size,
              PixelFormat::kBgra8888, kEverywhere);
    painted_ = look;
}

}  // namespace goldpipe::compositor
