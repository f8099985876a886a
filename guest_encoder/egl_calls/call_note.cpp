#include "guest_encoder/egl_calls/call_note.h"

#include "guest_encoder/egl/thread_state.h"
#include "guest_encoder/exports.h"
#include "transport/guest/route.h"
#include "transport/system/uncancellable.h"

GOLDPIPE_EXPORT void eglNoteCallGOLDPIPE(const goldpipe::guest::egl::CallNote& note) {
    using namespace goldpipe;
    using namespace goldpipe::guest;
    const Uncancellable uncancellable;
    try {
        std::shared_ptr<Stream> stream = egl::ThreadState::get().stream();
        if (!stream && Connection::if_open(route())) stream = connect()->borrow();
        if (!stream || stream->is_lost() || !stream->knows(Op::kNoteEglCall)) return;
        message::NoteEglCall(*stream, note.has_returned ? egl::last_error : 0, note.result,
                             std::as_bytes(std::span(note.name)), note.arguments, note.attributes,
                             note.outputs);
    } catch (const std::exception&) {
        // The program's own calls will tell it that the host has gone.
    }
}
