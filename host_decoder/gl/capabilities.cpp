#include "host_decoder/gl/capabilities.h"

#include "host_decoder/gl/errors.h"
#include "transport/api/opcodes.h"
#include "transport/api/word_list.h"

namespace goldpipe::host {
namespace {

std::string_view driver_string(GLenum name) {
    const auto get_string = reinterpret_cast<PFNGLGETSTRINGPROC>(eglGetProcAddress("glGetString"));
    const GLubyte* const text = get_string(name);
    return text != nullptr ? reinterpret_cast<const char*>(text) : "";
}

/// From "OpenGL ES 3.2 ..." or "OpenGL ES-CM 1.1 ...".
int parse_version(std::string_view text) {
    const std::size_t major = text.find_first_of("0123456789");
    if (major == std::string_view::npos || major + 2 >= text.size()) return 0;
    return (text[major] - '0') * 10 + (text[major + 2] - '0');
}

}  // namespace

Capabilities::Capabilities()
    : version_(parse_version(driver_string(GL_VERSION))),
      extensions_(split_words(driver_string(GL_EXTENSIONS))) {
    std::erase_if(extensions_, [](const auto& name) { return !contains(kKnownExtensions, name); });
}

bool Capabilities::has(std::string_view extension) const {
    return contains(extensions_, extension);
}

Capabilities::Function Capabilities::find(std::span<const Provider> providers) const {
    for (const Provider& provider : providers) {
        const bool in_core = (provider.version < 20) == is_es1() && provider.version <= version_;
        if (provider.extension.empty() ? in_core : has(provider.extension)) {
            if (const Function function = eglGetProcAddress(provider.symbol)) return function;
        }
    }
    return nullptr;
}

void Capabilities::report_missing_function() {
    Errors::of_this_thread->raise(GL_INVALID_OPERATION);
}

}  // namespace goldpipe::host
