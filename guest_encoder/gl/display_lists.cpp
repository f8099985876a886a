#include "guest_encoder/gl/display_lists.h"

#include <cstring>

#include "guest_encoder/gl/calls.h"
#include "guest_encoder/gl/programs.h"

namespace goldpipe::guest {
namespace {

/// What it runs sends no call, and so must leave no trace in the error forecast.
class Rehearsal {
public:
    explicit Rehearsal(Context& context) : context_(context), forecast_(context.forecast) {
        ++context.lists.rehearsals;
    }
    Rehearsal(const Rehearsal&) = delete;
    Rehearsal& operator=(const Rehearsal&) = delete;
    ~Rehearsal() {
        --context_.lists.rehearsals;
        context_.forecast = forecast_;
    }

private:
    Context& context_;
    ErrorForecast forecast_;
};

/// For a call that is legal between glBegin and glEnd.
void add_step(Context& context, ListStep step) {
    if (context.lists.is_executing()) {
        const Rehearsal rehearsal(context);
        step(context);
    }
    if (context.lists.is_compiling()) context.lists.steps.push_back(std::move(step));
}

void rehearse(Context& context, GLuint list) {
    std::unique_lock lock(context.group->mutex);
    const auto entry = context.group->lists.find(list);
    if (entry == context.group->lists.end() ||
        context.lists.rehearsals > context.mirror.integer(GL_MAX_LIST_NESTING)) {
        return;
    }
    const std::shared_ptr<const ListSteps> steps = entry->second;
    lock.unlock();
    const Rehearsal rehearsal(context);
    for (const ListStep& step : *steps) step(context);
}

bool has_lists_with_steps(const Context& context) {
    const std::lock_guard lock(context.group->mutex);
    return !context.group->lists.empty();
}

template <typename T>
GLuint offset_as(const std::byte* bytes) {
    T value{};
    std::memcpy(&value, bytes, sizeof(value));
    return static_cast<GLuint>(static_cast<std::int64_t>(value));
}

/// One of glCallLists's names (GL 4.6 compatibility, section 21.4).
GLuint offset_at(GLenum type, const std::byte* bytes) {
    switch (type) {
    case GL_BYTE: return offset_as<GLbyte>(bytes);
    case GL_SHORT: return offset_as<GLshort>(bytes);
    case GL_UNSIGNED_SHORT: return offset_as<GLushort>(bytes);
    case GL_INT:
    case GL_UNSIGNED_INT: return offset_as<GLuint>(bytes);
    case GL_FLOAT: return offset_as<GLfloat>(bytes);
    default: break;
    }
    GLuint offset = 0;
    for (int i = 0; i < list_name_size(type); ++i)
        offset = offset << 8 | std::to_integer<GLuint>(bytes[i]);
    return offset;
}

}  // namespace

void compile_step(Context& context, ListStep step) {
    add_step(context, [step = std::move(step)](Context& caller) {
        // Inside a primitive the call fails, and only the host knows whether one is open.
        caller.primitive.may_be_open ? caller.lose_track() : step(caller);
    });
}

void forget_state(Context& context, GLenum name) {
    context.mirror.forget(name);
    if (context.lists.is_compiling())
        context.lists.steps.emplace_back([name](Context& caller) { caller.mirror.forget(name); });
}

bool Context::confirm_outside_primitive() {
    if (!message::ConfirmOutsidePrimitive(*this)) return false;
    primitive.may_be_open = false;
    if (std::exchange(has_lost_track, false)) regain_track();
    return true;
}

/// It covers all that a list can change.
void Context::regain_track() {
    mirror.forget_settings();
    fixed_function.assume_all();
    bound.texture_unit = std::max<GLuint>(ask(GL_ACTIVE_TEXTURE), GL_TEXTURE0) - GL_TEXTURE0;
    textures_of(std::max(identity.texture_unit_count, bound.texture_unit));
    for (auto& unit : bound.textures) unit.fill(kUnknownTexture);
    bound.feedback_may_be_active = bound.feedback_was_ever_paused = true;
    bound.pipeline_vertex_program.reset();
    note_program_in_use(*this, ask(GL_CURRENT_PROGRAM));
    lists.base = ask(GL_LIST_BASE);
    stacks.server.assign(ask(GL_ATTRIB_STACK_DEPTH), std::nullopt);
}

void api::Begin(Context& context, GLenum mode) {
    encode::Begin(context, mode);
    if (!context.kind.is_compatibility()) return;
    ListState& lists = context.lists;
    context.primitive.mode = mode;
    if (lists.is_executing()) context.primitive.may_be_open = true;
    if (lists.is_compiling()) {
        lists.steps.emplace_back([](Context& caller) { caller.primitive.may_be_open = true; });
        lists.steps_at_begin = lists.steps.size();
    } else if (mode <= GL_PATCHES && !context.bound.feedback_may_be_active) {
        context.forecast.drew(std::uint64_t{static_cast<std::uint32_t>(Op::kBegin)} << 32 | mode,
                              context.bound.program ? context.bound.program->name : 0, 0);
    }
}

void api::End(Context& context) {
    encode::End(context);
    ListState& lists = context.lists;
    const auto close = [](Context& caller) {
        caller.primitive.may_be_open = caller.has_lost_track;
    };
    if (!context.primitive.buffers.empty()) context.primitive.buffers.clear();
    if (!lists.is_compiling()) {
        // It fails only if glBegin did, which is in doubt already.
        if (context.primitive.may_be_open && !context.has_lost_track) context.judge_vertex();
        return close(context);
    }
    if (lists.is_executing()) close(context);
    // Most primitives have nothing in them that the guest follows.
    const std::size_t begun = std::exchange(lists.steps_at_begin, 0);
    if (begun != 0 && begun == lists.steps.size()) return lists.steps.pop_back();
    lists.steps.emplace_back(close);
}

void api::NewList(Context& context, GLuint list, GLenum mode) {
    const bool is_valid = context.kind.is_compatibility() && !context.lists.is_compiling() &&
                          list != 0 && (mode == GL_COMPILE || mode == GL_COMPILE_AND_EXECUTE);
    encode::NewList(context, list, mode);
    if (is_valid) context.lists = {.mode = mode, .name = list, .base = context.lists.base};
}

void api::EndList(Context& context) {
    encode::EndList(context);
    if (!context.lists.is_compiling()) return;
    ListState ended = std::exchange(context.lists, {.base = context.lists.base});
    const std::lock_guard lock(context.group->mutex);
    context.group->lists.erase(ended.name);
    if (!ended.steps.empty())
        context.group->lists[ended.name] = std::make_shared<ListSteps>(std::move(ended.steps));
}

void api::DeleteLists(Context& context, GLuint first, GLsizei count) {
    encode::DeleteLists(context, first, count);
    context.announce();
    const std::lock_guard lock(context.group->mutex);
    auto& lists = context.group->lists;
    for (auto each = lists.lower_bound(first);
         each != lists.end() && Size(each->first - first) < count;) {
        each = lists.erase(each);
    }
}

void api::ListBase(Context& context, GLuint base) {
    encode::ListBase(context, base);
    context.lists.base = base;
}

void api::CallList(Context& context, GLuint list) {
    add_step(context, [list](Context& caller) { rehearse(caller, list); });
    encode::CallList(context, list);
}

void api::CallLists(Context& context, GLsizei count, GLenum type, const void* lists) {
    const int size = list_name_size(type);
    if (lists != nullptr && size != 0 &&
        (context.lists.is_compiling() || has_lists_with_steps(context))) {
        std::vector<GLuint> offsets(std::max(count, 0));
        for (std::size_t i = 0; i < offsets.size(); ++i)
            offsets[i] = offset_at(type, static_cast<const std::byte*>(lists) + i * size);
        add_step(context, [offsets = std::move(offsets)](Context& caller) {
            const GLuint base = caller.lists.base;
            for (const GLuint offset : offsets) rehearse(caller, base + offset);
        });
    }
    encode::CallLists(context, count, type, lists);
}

}  // namespace goldpipe::guest
