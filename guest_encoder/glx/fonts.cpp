// glXUseXFont. The X server draws each glyph into a bitmap, which is read back for a display list.
#include "guest_encoder/gl/calls.h"
// Xlib's macros come last.
#include "guest_encoder/glx/entry.h"

using namespace goldpipe;
using namespace goldpipe::guest::glx;

namespace {

template <typename T, typename Free>
std::unique_ptr<T, Free> owned(T* pointer, Free free) {
    return {pointer, free};
}

/// Null if the font lacks it.
const XCharStruct* metrics_of(const XFontStruct& font, unsigned glyph) {
    const unsigned row = glyph >> 8;
    const unsigned column = glyph & 0xff;
    if (row < font.min_byte1 || row > font.max_byte1 || column < font.min_char_or_byte2 ||
        column > font.max_char_or_byte2) {
        return nullptr;
    }
    if (font.per_char == nullptr) return &font.min_bounds;
    const unsigned columns = font.max_char_or_byte2 - font.min_char_or_byte2 + 1;
    return &font.per_char[(row - font.min_byte1) * columns + column - font.min_char_or_byte2];
}

/// As glBitmap takes it, with an alignment of one.
std::vector<GLubyte> draw_glyph(Display* display, Font font, unsigned glyph,
                                const XCharStruct& metrics, wire::Extent size) {
    const Xlib& x = xlib();
    const Pixmap pixmap =
        x.CreatePixmap(display, RootWindow(display, current.screen), size.width, size.height, 1);
    GC pen = x.CreateGC(display, pixmap, 0, nullptr);
    x.FillRectangle(display, pixmap, pen, 0, 0, size.width, size.height);
    x.SetForeground(display, pen, 1);
    x.SetFont(display, pen, font);
    const XChar2b text{static_cast<unsigned char>(glyph >> 8), static_cast<unsigned char>(glyph)};
    x.DrawString16(display, pixmap, pen, -metrics.lbearing, metrics.ascent, &text, 1);
    const auto image =
        owned(x.GetImage(display, pixmap, 0, 0, size.width, size.height, 1, XYPixmap),
              [](XImage* each) { XDestroyImage(each); });
    x.FreeGC(display, pen);
    x.FreePixmap(display, pixmap);

    const std::size_t stride = (size.width + 7) / 8;
    std::vector<GLubyte> bits(stride * size.height);
    for (int row = 0; image && row < size.height; ++row) {
        for (int column = 0; column < size.width; ++column) {
            if (XGetPixel(image.get(), column, size.height - 1 - row) != 0)
                bits[row * stride + column / 8] |= 0x80 >> column % 8;
        }
    }
    return bits;
}

void compile_glyph(guest::Context& context, Font font, unsigned glyph, const XCharStruct& metrics) {
    wire::Extent size{metrics.rbearing - metrics.lbearing, metrics.ascent + metrics.descent};
    if (size.width <= 0 || size.height <= 0) size = {};
    const std::vector<GLubyte> bits = size.width != 0
                                          ? draw_glyph(current.display, font, glyph, metrics, size)
                                          : std::vector<GLubyte>();
    guest::encode::Bitmap(context, size.width, size.height, static_cast<GLfloat>(-metrics.lbearing),
                          metrics.descent, metrics.width, 0, bits.data());
}

}  // namespace

GOLDPIPE_EXPORT void glXUseXFont(Font id, int first, int count, int first_list) {
    namespace api = guest::api;
    enter(current.display, Request::kUseXFont, [&] {
        guest::Context* const context = guest::current_context;
        if (context == nullptr || !context->kind.is_compatibility()) return;
        require(!context->lists.is_compiling(), kBadContextState);
        const auto font = owned(xlib().QueryFont(current.display, id),
                                [](XFontStruct* each) { xlib().FreeFontInfo(nullptr, each, 1); });
        require(font != nullptr, BadFont, id);

        api::PushClientAttrib(*context, GL_CLIENT_PIXEL_STORE_BIT);
        api::BindBuffer(*context, GL_PIXEL_UNPACK_BUFFER, 0);
        for (const GLenum name : {GL_UNPACK_LSB_FIRST, GL_UNPACK_ROW_LENGTH, GL_UNPACK_SKIP_PIXELS,
                                  GL_UNPACK_SKIP_ROWS}) {
            api::PixelStorei(*context, name, 0);
        }
        api::PixelStorei(*context, GL_UNPACK_ALIGNMENT, 1);
        for (int i = 0; i < count; ++i) {
            api::NewList(*context, first_list + i, GL_COMPILE);
            if (const XCharStruct* const metrics = metrics_of(*font, first + i))
                compile_glyph(*context, id, first + i, *metrics);
            api::EndList(*context);
        }
        api::PopClientAttrib(*context);
    });
}
