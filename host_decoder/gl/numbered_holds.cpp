// Display lists, and the other objects whose numbers the driver chooses.
#include "host_decoder/gl/allocation.h"
#include "host_decoder/gl/call.h"
#include "host_decoder/gl/holds.h"

namespace goldpipe::host {
namespace {

using hold::Family;

/// Of one that is empty.
constexpr std::uint64_t bytes_of(Family family) {
    return family == Family::kList || family == Family::kString ? 256 : 4096;
}

/// A driver keeps a list's commands as they come, and their vertices and images once more.
constexpr std::uint64_t kCopiesInList = 2;
constexpr std::uint64_t kBytesOfAnyCommand = 32;
/// An instruction takes more room than its text.
constexpr std::uint64_t kCodeForEachByte = 8;

/// `reserved` has room for all of them.
void enter_each(Context& context, Family family, Charge reserved, std::int64_t count,
                const auto& number_at) {
    for (std::int64_t i = 0; i < count && number_at(i) != 0; ++i)
        context.group.numbered.enter(family, number_at(i), reserved.split(bytes_of(family)));
}

Charge reserve_for(Context& context, Family family, std::int64_t count) {
    count = std::max<std::int64_t>(count, 0);
    context.objects.require_room(count);
    return reserve(context, count * bytes_of(family));
}

}  // namespace

GLuint hold::new_range(Context& context, Perform perform, Family family, std::int64_t count) {
    Charge charge = reserve_for(context, family, count);
    const std::uint64_t first = perform();
    enter_each(context, family, std::move(charge), count,
               [&](std::int64_t i) { return first + i; });
    return first;
}

void hold::new_numbers(Context& context, Perform perform, Family family, GLsizei count,
                       const GLuint* numbers) {
    Charge charge = reserve_for(context, family, count);
    perform();
    enter_each(context, family, std::move(charge), count,
               [&](std::int64_t i) { return numbers[i]; });
}

void hold::number(Context& context, Perform perform, Family family, GLuint number) {
    if (number == 0 || context.group.numbered.has(family, number))
        return static_cast<void>(perform());
    Charge charge = reserve_for(context, family, 1);
    if (perform.succeeds(context)) context.group.numbered.enter(family, number, std::move(charge));
}

void hold::range_deletion(Context& context, Perform perform, Family family, GLuint first,
                          GLsizei count) {
    const std::uint64_t last = std::uint64_t{first} + count - 1;
    if (count > 0) context.group.numbered.close(family, first, last);
    perform();
}

void hold::numbers_deletion(Context& context, Perform perform, Family family, GLsizei count,
                            const GLuint* numbers) {
    for (GLsizei i = 0; i < count; ++i)
        context.group.numbered.close(family, numbers[i], numbers[i]);
    perform();
}

void hold::assembly(Context& context, Perform perform, GLenum target, GLsizei length,
                    std::optional<GLuint> program) {
    Charge charge = reserve(context, bytes_of(Family::kProgram) + kCodeForEachByte * length);
    if (!perform.succeeds(context)) return;
    GLint bound = 0;
    if (!program) context.gl.GetProgramivARB(target, GL_PROGRAM_BINDING_ARB, &bound);
    // Each target has a program 0 of its own.
    const std::uint64_t number = program.value_or(bound);
    context.group.numbered.enter(
        Family::kProgram, number != 0 ? number : std::uint64_t{target} << 32, std::move(charge));
}

void hold::named_string(Context& context, Perform perform, GLint name_length, const GLchar* name,
                        GLint length, const GLchar* text) {
    const auto view = [](GLint size, const GLchar* start) {
        return size < 0 ? std::string_view(start) : std::string_view(start, size);
    };
    const std::string_view path = view(name_length, name);
    const std::uint64_t number = std::hash<std::string_view>()(path);
    if (text == nullptr) {
        if (perform.succeeds(context))
            context.group.numbered.close(Family::kString, number, number);
        return;
    }
    // The driver makes a node for each part of the path.
    Charge charge = reserve(context, view(length, text).size() + path.size() +
                                         bytes_of(Family::kString) * std::ranges::count(path, '/'));
    if (perform.succeeds(context))
        context.group.numbered.enter(Family::kString, number, std::move(charge));
}

void hold::new_list(Context& context, Perform perform, GLuint list) {
    const bool was_compiling = context.is_compiling;
    Charge charge = reserve_for(context, Family::kList, 1);
    perform();
    if (context.is_compiling && !was_compiling)
        context.holdings.open_list.emplace(Holdings::OpenList{list, std::move(charge)});
}

void hold::end_list(Context& context, Perform perform) {
    perform();
    std::optional<Holdings::OpenList>& list = context.holdings.open_list;
    if (context.is_compiling || !list) return;
    context.group.numbered.enter(Family::kList, list->name, std::move(list->charge));
    list.reset();
}

void hold::run_lists(Context& context, Perform perform) {
    const ListedTextures& listed = context.group.listed;
    // The images that a list defines are charged only after it has run.
    if (listed.defines_images) static_cast<void>(reserve(context, 1));
    if (listed.may_rebind || listed.defines_images) context.holdings.doubt_textures();
    perform();
}

void hold::compiled(Context& context, std::uint64_t bytes) {
    std::optional<Holdings::OpenList>& list = context.holdings.open_list;
    if (list && !list->charge.try_grow(kCopiesInList * bytes + kBytesOfAnyCommand))
        throw Refusal{GL_OUT_OF_MEMORY};
}

}  // namespace goldpipe::host
