// The one shape of every gl* entry point.
#pragma once

#include "guest_encoder/exports.h"
#include "guest_encoder/gl/context.h"
#include "transport/guest/trace.h"

namespace goldpipe::guest {

/// Turns an exception into GL_OUT_OF_MEMORY or a lost context.
void absorb(Context& context, const std::exception& failure) noexcept;

template <auto Function, bool CatchesUp, typename... Arguments>
[[gnu::always_inline]] inline auto perform(Context& context, Arguments... arguments) {
    using Result = decltype(Function(context, arguments...));
    try {
        if constexpr (CatchesUp) context.catch_up();
        if constexpr (std::is_void_v<Result>) {
            Function(context, arguments...);
            context.end_call();
        } else {
            const Result result = Function(context, arguments...);
            context.end_call();
            return result;
        }
    } catch (const std::exception& failure) {
        absorb(context, failure);
        return Result();
    }
}

/// Apart, so that the usual path need not save its arguments around another call.
template <auto Function, typename... Arguments>
[[gnu::noinline, gnu::cold]] auto catch_up_and_perform(Context& context, Arguments... arguments,
                                                       const char* name) {
    if (trace::is_on) trace::current_call = name;
    return perform<Function, true>(context, arguments...);
}

/// With no current context, a call does nothing and returns zero.
template <auto Function, typename... Arguments>
[[gnu::always_inline]] inline auto enter(const char* name, Arguments... arguments) {
    Context* const context = current_context;
    if (context == nullptr) [[unlikely]]
        return decltype(Function(*context, arguments...))();
    if (context->is_behind()) [[unlikely]]
        return catch_up_and_perform<Function, Arguments...>(*context, arguments..., name);
    return perform<Function, false>(*context, arguments...);
}

}  // namespace goldpipe::guest
