#include "guest_encoder/gl/program_cache.h"

#include "guest_encoder/gl/programs.h"
#include "transport/system/uncancellable.h"

namespace goldpipe::guest {
namespace {

constexpr std::size_t kMostShaders = 32;
constexpr std::size_t kUsualBinarySize = 64 << 10;
constexpr EGLsizeiANDROID kLargestBinary = 64 << 20;

std::optional<Digest> key_of(const Context& context, const Recipe& recipe) {
    Digester key{digest_of(recipe.calls, context.kind.version)};
    if (context.identity.asks_for_highp) wire::put_fields(key, Op::kRaisePrecision);
    for (const std::string* const text : context.identity.strings)
        key.write(text->data(), text->size());
    for (const std::shared_ptr<ProgramObject>& shader : recipe.shaders) {
        if (!shader->recipe.is_known) return std::nullopt;
        wire::put_fields(key, shader->recipe.compiled);
    }
    return recipe.is_known ? std::optional(key.digest) : std::nullopt;
}

std::vector<std::byte> look_up(const Digest& key) {
    const Uncancellable uncancellable;  // The cache may be in files.
    std::vector<std::byte> binary(kUsualBinarySize);
    const auto get = [&] {
        return get_blob.load()(key.data(), sizeof(key), binary.data(), std::ssize(binary));
    };
    EGLsizeiANDROID size = get();
    if (size > std::ssize(binary) && size <= kLargestBinary) {
        binary.resize(size);
        size = get();
    }
    binary.resize(size > 0 && size <= std::ssize(binary) ? size : 0);
    return binary;
}

}  // namespace

void extend_recipe(Context& context, GLuint name, const Digest& call) {
    const std::shared_ptr<ProgramObject> object = find_program(context, name);
    const std::lock_guard lock(context.group->mutex);
    // It may have been deleted and yet live on in some program, which then has changed unseen.
    if (!object) context.group->has_unknown_recipes = true;
    if (!object) return;
    Recipe& recipe = object->recipe;
    recipe.calls = digest_of(recipe.calls, call);
    if (call == digest_of(Op::kCompileShader)) recipe.compiled = recipe.calls;
}

void add_to_recipe(Context& context, Op op, GLuint program, GLuint shader) {
    const std::shared_ptr<ProgramObject> owner = find_program(context, program);
    std::shared_ptr<ProgramObject> part = find_program(context, shader);
    if (!owner || owner->is_shader) return;
    const std::lock_guard lock(context.group->mutex);
    // Shaders count by their place in this list, since their names may differ from run to run.
    auto& shaders = owner->recipe.shaders;
    const std::uint32_t place =
        std::ranges::find(shaders, shader, &ProgramObject::name) - shaders.begin();
    if (place == shaders.size()) {
        if (!part || !part->is_shader || place == kMostShaders) {
            owner->recipe.is_known = false;
            return;
        }
        shaders.push_back(std::move(part));
    }
    owner->recipe.calls = digest_of(owner->recipe.calls, op, place);
}

bool link_through_cache(Context& context, ProgramObject& program) {
    // A link may raise an error during transform feedback, and may have things to tell a debugger.
    const Bindings& bound = context.bound;
    const bool is_plain = !bound.feedback_may_be_active && !bound.feedback_was_ever_paused &&
                          !context.debug.is_enabled && !program.is_shader;
    std::unique_lock lock(context.group->mutex);
    const bool can = is_plain && get_blob != nullptr && !context.group->has_unknown_recipes;
    const std::optional<Digest> key = can ? key_of(context, program.recipe) : std::nullopt;
    program.recipe.key = key;
    lock.unlock();
    if (key) {
        const std::vector<std::byte> binary = look_up(*key);
        message::LinkCached(context, program.name, binary);
    }
    return key.has_value();
}

void keep_binary(std::span<const std::byte> binary, const std::optional<Digest>& key) {
    const Uncancellable uncancellable;
    if (key && !binary.empty())
        set_blob.load()(key->data(), sizeof(*key), binary.data(), std::ssize(binary));
}

}  // namespace goldpipe::guest
