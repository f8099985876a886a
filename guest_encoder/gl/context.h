// The guest's half of a GL context: its way to the host, and the state that it keeps.
#pragma once

#include <bitset>
#include <set>

#include "guest_encoder/gl/attribute_stacks.h"
#include "guest_encoder/gl/error_forecast.h"
#include "guest_encoder/gl/fixed_function.h"
#include "guest_encoder/gl/front_buffer.h"
#include "guest_encoder/gl/gpu_clock.h"
#include "guest_encoder/gl/identity.h"
#include "guest_encoder/gl/image_answers.h"
#include "guest_encoder/gl/list_state.h"
#include "guest_encoder/gl/query_results.h"
#include "guest_encoder/gl/reset_watch.h"
#include "guest_encoder/gl/setter_run.h"
#include "guest_encoder/gl/share_group.h"
#include "guest_encoder/gl/state_mirror.h"
#include "guest_encoder/gl/vertex_array.h"
#include "transport/api/pixel_layout.h"
#include "transport/api/records_by_name.h"
#include "transport/api/targets.h"
#include "transport/guest/stream.h"

namespace goldpipe::guest {

/// Which framebuffers' pixels a call touches.
enum class Touches { kNothing, kDraw, kRead, kBoth };

/// An EGLImage, as far as GL needs to know it.
struct SharedImage {
    std::shared_ptr<Timeline> uses;  ///< Of its handle, which must outlast them.
    std::shared_ptr<Timeline> picture;
};

/// Ends a call with a GL error that the guest has found by itself.
struct Refused : std::exception {
    explicit Refused(GLenum its_error) : error(its_error) {}
    [[nodiscard]] const char* what() const noexcept override { return "the call is refused"; }

    GLenum error;
};

/// What is bound. Unlike the mirror's values these are always known, since encoding depends on
/// them.
struct Bindings {
    std::array<std::shared_ptr<Buffer>, kBufferTargets.size()> buffers;
    /// When a buffer with an indexed binding is deleted, Mesa also unbinds whatever other buffer is
    /// on that target. The host is asked about these, but only if they are used before being
    /// rebound.
    std::bitset<kBufferTargets.size()> doubtful_buffers;
    TextureBindings textures;
    GLuint texture_unit = 0;
    GLuint client_texture_unit = 0;
    GLuint draw_framebuffer = 0;
    GLuint read_framebuffer = 0;
    GLuint renderbuffer = 0;
    VertexArray* vertex_array = nullptr;

    std::shared_ptr<ProgramObject> program;
    /// Of `program`'s last good link, which stays in use if a later one fails.
    std::shared_ptr<const Reflection> executable;
    bool executable_is_latest = false;
    GLuint pipeline = 0;
    std::optional<GLuint> pipeline_vertex_program;  ///< Asked of the host when it is needed.

    bool feedback_may_be_active = false;
    bool feedback_was_ever_paused = false;
};

struct DebugCallback {
    GLDEBUGPROC function = nullptr;
    const void* argument = nullptr;
    bool is_enabled = false;  ///< GL_DEBUG_OUTPUT.
    bool has_messages = false;

    [[nodiscard]] bool is_listening() const { return function != nullptr && is_enabled; }
};

/// Where the results of GL_SELECT and GL_FEEDBACK go.
struct ModeBuffers {
    std::span<GLuint> selection;
    std::span<GLfloat> feedback;
    GLenum mode = GL_RENDER;
};

/// A context's latest glMapBufferRange, and where its command lies in the stream.
struct LastMap {
    GLenum target = GL_NONE;
    std::int64_t offset = 0;
    std::uint64_t start = 0;
    std::uint64_t end = 0;
};

class Context {
public:
    /// The arguments of a call whose validity never changes, once the host has accepted them.
    using Precedent = std::tuple<Op, GLuint, GLuint>;

    /// By its handle. Null if there is none.
    using FindImage = std::shared_ptr<const SharedImage> (*)(std::uint32_t);

    Context(std::shared_ptr<ShareGroup> share_group, bool is_desktop, bool reports_errors,
            FindImage find_image);
    Context(const Context&) = delete;
    Context& operator=(const Context&) = delete;

    /// The host has made the context current on `thread_stream`.
    void attach(Stream& thread_stream, Drawable* draw_surface, Drawable* read_surface);

    /// Whether such a call would be the first since a swap to touch a surface.
    [[nodiscard]] bool would_begin_frame(Touches touched) const {
        return is_first_draw(touched) || is_first_read(touched);
    }
    /// Before such a call.
    void begin_frame(Touches touched);
    /// After a swap, and whenever else the next call to touch a surface must be noticed.
    void end_frame() {
        untouched_draw_ = drawable;
        untouched_read_ = readable;
    }

    /// Throws unless the host knows the call. A program may make one that was never advertised.
    void require_opcode(Op op) const {
        if (!stream->knows(op)) throw Refused(GL_INVALID_OPERATION);
    }

    template <typename... Fields>
    void send(Op op, const Fields&... fields) {
        forecast.sent();
        stream->send(op, fields...);
    }

    template <typename... Fields>
    client::Reply request(Op op, const Fields&... fields) {
        forecast.sent();
        client::Reply reply = stream->request(op, fields...);
        forecast.replied(reply.outcome().error_pending);
        if (reply.outcome().debug_messages) expect_debug_messages();
        return reply;
    }

    /// Sends one command and says whether it succeeded. Unless that `is_certain`, it waits for the
    /// host's word, so the guest needs no rule for why a call might fail.
    template <typename Send>
    bool attempt(bool is_certain, Send send_command) {
        if (is_certain) {
            send_command();
            forecast.cannot_fail();
            return true;
        }
        if (lists.is_rehearsing()) {
            lose_track();
            return false;
        }
        message::LatchErrors(*this);
        send_command();
        return !message::TakeOutcome(*this).failed;
    }

    /// The same, but a command that `is_plausible` is certain once the host has accepted its like.
    template <typename Send>
    bool attempt(bool is_plausible, const Precedent& precedent, Send send_command) {
        if (is_plausible && precedents_.contains(precedent)) return attempt(true, send_command);
        if (!attempt(false, send_command)) return false;
        precedents_.insert(precedent);
        return true;
    }

    [[nodiscard]] bool has_precedent(const Precedent& precedent) const {
        return precedents_.contains(precedent);
    }

    /// Sends one command. If it `is_certain` to set all of `state`, the next such may replace it.
    template <typename Send>
    void send_setter(bool is_certain, GLenum state, Send send_command) {
        const std::uint64_t start = stream->writer().position();
        send_command();
        if (is_certain && !lists.is_rehearsing()) setters_.add(stream->writer(), state, start);
    }

    /// For an error that no driver call can be made to raise.
    void raise(GLenum error) { message::RaiseError(*this, error); }
    void fetch_state(std::span<const GLenum> state_names);
    /// The first value of mirrored state, which is fetched if it was forgotten.
    GLint state(GLenum name);
    /// The host's own word on a name or a unit, whatever the guest believes.
    GLuint ask(GLenum name);
    /// After a part of a vertex, which no argument can make fail.
    void judge_vertex() {
        if (!kind.is_compatibility()) return;
        forecast.cannot_fail();
        forecast.leaves_draws_valid();
    }

    /// After a binding that has succeeded, and that either has no bearing on whether a draw is
    /// valid or is a part of the draw's own key.
    void judge_binding() {
        if (forecast.sent_since_reply()) forecast.leaves_draws_valid();
    }
    /// A display list has done something whose effect only the host knows.
    void lose_track() { has_lost_track = primitive.may_be_open = true; }
    /// Before a call that is illegal between glBegin and glEnd, if `primitive.may_be_open`. False,
    /// with the error raised, if it is open.
    bool confirm_outside_primitive();

    /// Whether a stream has made a mark since the last catch_up(), which must then precede a call.
    [[nodiscard]] bool is_behind() const {
        return news_count.load(std::memory_order_relaxed) != noticed_news_;
    }
    void catch_up();
    /// After each of the program's calls.
    void end_call() {
        if (watches_debug_output_) [[unlikely]]
            deliver_debug_messages();
    }

    /// Other threads must see the command just sent, with or without a flush: it made, linked or
    /// deleted an object.
    void announce() const {
        if (group->is_shared) mark();
    }
    /// The same, whether or not there is another thread yet.
    void mark() const;
    /// Before a call that makes an image's picture one of the group's objects, and after it.
    [[nodiscard]] std::shared_ptr<const SharedImage> join_image(std::uint32_t handle) const;
    void announce_use(const SharedImage* image) const;
    /// At a flush or a swap. It marks the group's timeline, and that of a buffer that it has
    /// `drawn`.
    void pace(Timeline* drawn = nullptr);
    /// The host has told the program that the GPU has done some work. Results and signals of that
    /// work may still be on their way, so the next questions about them go to the host.
    void note_wait();
    /// After a change to the debug callback, or to either of its capabilities.
    void review_debug_output();

    /// The caller holds the group's lock.
    NameSpace& names(ObjectKind of) {
        return (is_shared(of) ? group->names : own_names_)[static_cast<std::size_t>(of)];
    }
    /// Makes room for the unit.
    TextureBindings::reference textures_of(GLuint unit) {
        if (unit >= bound.textures.size()) bound.textures.resize(unit + 1);
        return bound.textures[unit];
    }
    /// Null also for a target that does not exist.
    const std::shared_ptr<Buffer>& buffer_binding(GLenum target);
    Buffer* bound_buffer(GLenum target) { return buffer_binding(target).get(); }
    void set_buffer_binding(GLenum target, std::shared_ptr<Buffer> buffer);

    Stream* stream = nullptr;
    ErrorForecast forecast;
    ContextKind kind;  ///< Its version is zero until the context is first current.
    Primitive primitive;
    Drawable* drawable = nullptr;
    Drawable* readable = nullptr;
    const std::shared_ptr<ShareGroup> group;
    Identity identity;
    StateMirror mirror;
    Bindings bound;
    PixelStores stores;
    FixedFunction fixed_function;
    RecordsByName<VertexArray> vertex_arrays;
    ListState lists;
    AttributeStacks stacks;
    FrontBuffer front;
    ModeBuffers mode_buffers;
    DebugCallback debug;
    LastMap last_map;
    ImageAnswers image_answers;
    QueryResults queries;
    GpuClock gpu_clock;
    ResetWatch reset_watch;
    std::vector<std::weak_ptr<Buffer>> filled_buffers;  ///< Those that are to be read ahead.
    std::size_t last_readback_size = 0;
    bool has_lost_track = false;
    bool is_lost = false;
    bool has_reported_loss = false;

private:
    void describe();
    void learn_limits();
    void correct_flags();
    void regain_track();
    [[nodiscard]] bool is_first_draw(Touches touched) const {
        return (touched == Touches::kDraw || touched == Touches::kBoth) &&
               untouched_draw_ != nullptr && bound.draw_framebuffer == 0;
    }
    [[nodiscard]] bool is_first_read(Touches touched) const {
        return (touched == Touches::kRead || touched == Touches::kBoth) &&
               untouched_read_ != nullptr && bound.read_framebuffer == 0;
    }
    void note_mark() const;
    void expect_debug_messages();
    void deliver_debug_messages();

    std::uint64_t noticed_news_ = 0;
    Drawable* untouched_draw_ = nullptr;  ///< Null once its frame has begun.
    Drawable* untouched_read_ = nullptr;
    const FindImage find_image_;
    bool watches_debug_output_ = false;
    SetterRun setters_;
    NameSpaces own_names_;
    std::set<Precedent> precedents_;
};

/// Set once GL may draw into a gralloc buffer that the CPU may read. Programs lock such a buffer
/// after no more than a glFlush, and from any process. So a flush then waits until the host has
/// taken it in, and it is the lock that waits for the GPU.
inline std::atomic<bool> cpu_reads_render_targets = false;

/// Initial-exec, so that finding it takes two instructions and no call.
[[gnu::tls_model("initial-exec")]] inline thread_local Context* current_context = nullptr;

}  // namespace goldpipe::guest
