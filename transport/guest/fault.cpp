#include "transport/guest/fault.h"

#include <array>
#include <atomic>
#include <cstdio>

#include "transport/api/egl_error.h"
#include "transport/client/line.h"
#include "transport/system/log.h"

namespace goldpipe::guest {
namespace {

constexpr Fault kLost{EGL_CONTEXT_LOST, GL_CONTEXT_LOST, ENODEV};

std::atomic_flag has_reported_loss;
std::atomic<std::size_t> last_logged;  ///< A program may try the same call for ever.

template <typename Kind>
const Kind* as(const std::exception& failure) {
    return dynamic_cast<const Kind*>(&failure);
}

Fault shortage(int number) {
    return {EGL_BAD_ALLOC, GL_OUT_OF_MEMORY, number};
}

}  // namespace

Fault absorb(const std::exception& failure) noexcept {
    if (const auto* const error = as<EglError>(failure))
        return {error->code, GL_OUT_OF_MEMORY, EINVAL};
    if (const auto* const error = as<Errno>(failure)) {
        return {error->number == ENOMEM ? EGL_BAD_ALLOC : EGL_BAD_NATIVE_WINDOW, GL_OUT_OF_MEMORY,
                error->number};
    }
    if (as<std::bad_alloc>(failure) != nullptr || as<std::length_error>(failure) != nullptr)
        return shortage(ENOMEM);
    if (as<PipeClosed>(failure) != nullptr || as<ProtocolError>(failure) != nullptr) {
        std::array<char, 512> line{};
        std::snprintf(line.data(), line.size(), "lost the connection to the renderer: %s",
                      failure.what());
        if (!has_reported_loss.test_and_set()) log_line(line.data());
        return kLost;
    }
    const std::size_t digest = std::hash<std::string_view>()(failure.what());
    if (last_logged.exchange(digest) != digest) log_line(failure.what());
    if (as<client::NoHost>(failure) != nullptr) return kLost;
    const auto* const system = as<std::system_error>(failure);
    const int number = system != nullptr ? system->code().value() : ENODEV;
    return shortage(number == EMFILE || number == ENFILE ? ENOMEM : number);
}

void note_new_connection() noexcept {
    has_reported_loss.clear();
    last_logged = 0;
}

}  // namespace goldpipe::guest
