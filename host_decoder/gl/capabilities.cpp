#include "host_decoder/gl/capabilities.h"

#include "host_decoder/gl/errors.h"
#include "transport/api/tables.h"
#include "transport/api/word_list.h"

namespace goldpipe::host {
namespace {

template <typename Function>
Function driver_function(const char* name) {
    return reinterpret_cast<Function>(eglGetProcAddress(name));
}

std::string_view text_of(const GLubyte* text) {
    return text != nullptr ? reinterpret_cast<const char*>(text) : "";
}

std::string_view driver_string(GLenum name) {
    return text_of(driver_function<PFNGLGETSTRINGPROC>("glGetString")(name));
}

GLint driver_integer(GLenum name) {
    GLint value = 0;
    driver_function<PFNGLGETINTEGERVPROC>("glGetIntegerv")(name, &value);
    return value;
}

/// From "4.5 ...", "OpenGL ES 3.2 ..." or "OpenGL ES-CM 1.1 ...".
int parse_version(std::string_view text) {
    const std::size_t major = text.find_first_of("0123456789");
    if (major == std::string_view::npos || major + 2 >= text.size()) return 0;
    return (text[major] - '0') * 10 + (text[major + 2] - '0');
}

/// The core profile has no string of them all.
std::vector<std::string> listed_extensions() {
    const auto get = driver_function<PFNGLGETSTRINGIPROC>("glGetStringi");
    std::vector<std::string> names(driver_integer(GL_NUM_EXTENSIONS));
    for (std::size_t i = 0; i < names.size(); ++i) names[i] = text_of(get(GL_EXTENSIONS, i));
    return names;
}

}  // namespace

Capabilities::Capabilities(std::span<const std::string_view> withheld) {
    const std::string_view version = driver_string(GL_VERSION);
    kind_.version = parse_version(version);
    const bool is_es = version.starts_with("OpenGL ES");
    const bool has_profiles = !is_es && kind_.version >= 31;
    const bool is_core =
        has_profiles &&
        (kind_.version == 31
             ? !contains(listed_extensions(), "GL_ARB_compatibility")
             : (driver_integer(GL_CONTEXT_PROFILE_MASK) & GL_CONTEXT_CORE_PROFILE_BIT) != 0);
    if (!is_es) kind_.profile = is_core ? Profile::kCore : Profile::kCompatibility;

    for (std::string& name :
         is_core ? listed_extensions() : split_words(driver_string(GL_EXTENSIONS))) {
        const bool is_carried = find_extension(kind_, name) != nullptr && !contains(withheld, name);
        (is_carried ? extensions_ : hidden_).push_back(std::move(name));
    }
    sorted_ = extensions_;
    std::ranges::sort(sorted_);
}

Capabilities::Capabilities(const Capabilities& real, ContextKind kind,
                           std::vector<std::string> extensions)
    : kind_(kind),
      extensions_(std::move(extensions)),
      sorted_(extensions_),
      real_(std::make_shared<Capabilities>(real)) {
    std::ranges::sort(sorted_);
}

std::string Capabilities::fingerprint() {
    std::string text(driver_string(GL_VERSION));
    const int version = parse_version(text);
    if (text.starts_with("OpenGL ES") || version < 31)
        return text.append(driver_string(GL_EXTENSIONS));
    if (version > 31) text += std::to_string(driver_integer(GL_CONTEXT_PROFILE_MASK));
    const auto get = driver_function<PFNGLGETSTRINGIPROC>("glGetStringi");
    for (GLint i = driver_integer(GL_NUM_EXTENSIONS); i-- > 0;)
        text += text_of(get(GL_EXTENSIONS, i));
    return text;
}

bool Capabilities::has(std::string_view extension) const {
    return std::binary_search(sorted_.begin(), sorted_.end(), extension);
}

Capabilities::Function Capabilities::find(std::span<const Provider> providers) const {
    for (const Provider& provider : providers) {
        if ((provider.profiles & bit_of(kind_.profile)) == 0) continue;
        const bool in_core = provider.version <= kind_.version &&
                             (kind_.is_desktop() || (provider.version < 20) == kind_.is_es1());
        if (provider.extension.empty() ? in_core : has(provider.extension)) {
            if (real_) return real_->find(providers);
            if (const Function function = eglGetProcAddress(provider.symbol)) return function;
        }
    }
    return nullptr;
}

void Capabilities::report_missing_function() {
    if (Errors::of_this_thread != nullptr) Errors::of_this_thread->raise(GL_INVALID_OPERATION);
}

}  // namespace goldpipe::host
