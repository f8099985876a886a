// The one shape of every gl* entry point.
#pragma once

#include "guest_encoder/exports.h"
#include "guest_encoder/gl/context.h"

namespace goldpipe::guest {

/// Turns an exception into GL_OUT_OF_MEMORY or a lost context.
void absorb(Context& context, const std::exception& failure) noexcept;

/// With no current context, a call does nothing and returns zero.
template <auto Function, typename... Arguments>
[[gnu::always_inline]] inline auto enter(Arguments... arguments) {
    Context* const context = current_context;
    using Result = decltype(Function(*context, arguments...));
    if (context == nullptr) [[unlikely]]
        return Result();
    try {
        context->begin_call();
        if constexpr (std::is_void_v<Result>) {
            Function(*context, arguments...);
            context->end_call();
        } else {
            const Result result = Function(*context, arguments...);
            context->end_call();
            return result;
        }
    } catch (const std::exception& failure) {
        absorb(*context, failure);
        return Result();
    }
}

}  // namespace goldpipe::guest
