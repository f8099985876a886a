// Display lists and primitives: the two modes in which the driver does not simply execute a call.
#include "host_decoder/gl/call.h"
#include "host_decoder/gl/context.h"
#include "host_decoder/gl/decoders.h"
#include "host_decoder/gl/pixel_transfer.h"

namespace goldpipe::host {
namespace {

/// A list may begin a primitive and leave it open.
template <typename Run>
void run_lists(Context& context, Run run) {
    std::optional<SuspendedArrays> suspended;
    if (context.group.has_lists_that_touch_arrays) {
        if (context.is_in_primitive()) return;
        suspended.emplace(context.arrays);
        // A list may change them, and in an open primitive they could not be enabled again.
        context.arrays.bound().doubt_all();
        context.arrays.forget_restart();
    }
    context.may_be_in_primitive = context.kind.is_compatibility();
    run();
}

void note_list_mode(Context& context) {
    if (!context.kind.is_compatibility()) return;
    // A list that was executed as it was compiled may have left a primitive open, too.
    context.is_compiling = context.integer(GL_LIST_INDEX) != 0;
    context.may_be_in_primitive = true;
}

}  // namespace

void wrap::Begin(Context& context, GLenum mode) {
    context.may_be_in_primitive = context.kind.is_compatibility();
    context.gl.Begin(mode);
}

void wrap::End(Context& context) {
    context.gl.End();
    if (!context.is_compiling) context.may_be_in_primitive = false;
}

void wrap::NewList(Context& context, GLuint list, GLenum mode) {
    context.gl.NewList(list, mode);
    note_list_mode(context);
}

void wrap::EndList(Context& context) {
    context.gl.EndList();
    note_list_mode(context);
}

void wrap::CallList(Context& context, GLuint list) {
    run_lists(context, [&] { context.gl.CallList(list); });
}

void wrap::CallLists(Context& context, GLsizei count, GLenum type, const void* lists) {
    run_lists(context, [&] { context.gl.CallLists(count, type, lists); });
}

/// Mesa makes a texture of a list's bitmap, with no check that it has a size.
void wrap::Bitmap(Context& context, GLsizei width, GLsizei height, GLfloat x, GLfloat y,
                  GLfloat x_move, GLfloat y_move, const GLubyte* bits) {
    if (!context.is_compiling || bits != nullptr)
        return context.gl.Bitmap(width, height, x, y, x_move, y_move, bits);
    if (width < 0 || height < 0) throw Refusal{GL_INVALID_VALUE};
    const ImageShape blank{1, 1, 1};
    const TightRows tight_rows(context.gl, blank, context.stores.unpack,
                               &PixelStoreParameter::unpack_name);
    context.gl.Bitmap(1, 1, x, y, x_move, y_move, std::array<GLubyte, 1>{}.data());
}

void decode::ConfirmOutsidePrimitive(Context& context, Call& call) {
    answer::ConfirmOutsidePrimitive(call, context.outcome(), true);
}

}  // namespace goldpipe::host
