// The one shape of every gl* entry point.
#pragma once

#include "guest_encoder/exports.h"
#include "guest_encoder/gl/display_lists.h"
#include "transport/guest/trace.h"

namespace goldpipe::guest {

/// Where a call is legal, as to glBegin and glEnd.
enum class Place {
    kOutsidePrimitive,
    kAnywhere,
    kVertex,  ///< Anywhere, and it neither reads nor changes what other threads can see.
};

/// Leaves the failure for glGetError.
void keep_error(Context& context, const std::exception& failure) noexcept;

template <auto Function, Touches Touched, Place Legal, bool Prepares, typename... Arguments>
[[gnu::always_inline]] inline auto perform(Context& context, Arguments... arguments) {
    using Result = decltype(Function(context, arguments...));
    try {
        if constexpr (Prepares) {
            if (context.is_behind()) context.catch_up();
            if (Legal == Place::kOutsidePrimitive && context.primitive.may_be_open &&
                !context.confirm_outside_primitive()) {
                return Result();
            }
            context.begin_frame(Touched);
        }
        if constexpr (std::is_void_v<Result>) {
            Function(context, arguments...);
            context.end_call();
        } else {
            const Result result = Function(context, arguments...);
            context.end_call();
            return result;
        }
    } catch (const std::exception& failure) {
        keep_error(context, failure);
        return Result();
    }
}

/// Apart, so that the usual path need not save its arguments around another call.
template <auto Function, Touches Touched, Place Legal, typename... Arguments>
[[gnu::noinline, gnu::cold]] auto prepare_and_perform(Context& context, Arguments... arguments,
                                                      const char* name) {
    if (trace::is_on) trace::current_call = name;
    return perform<Function, Touched, Legal, true>(context, arguments...);
}

/// With no current context, a call does nothing and returns zero.
template <auto Function, Touches Touched, Place Legal, typename... Arguments>
[[gnu::always_inline]] inline auto enter(const char* name, Arguments... arguments) {
    Context* const context = current_context;
    if (context == nullptr) [[unlikely]]
        return decltype(Function(*context, arguments...))();
    const bool is_hindered = (Legal != Place::kVertex && context->is_behind()) ||
                             (Legal == Place::kOutsidePrimitive && context->primitive.may_be_open);
    if (is_hindered || context->would_begin_frame(Touched)) [[unlikely]]
        return prepare_and_perform<Function, Touched, Legal, Arguments...>(*context, arguments...,
                                                                           name);
    return perform<Function, Touched, Legal, false>(*context, arguments...);
}

}  // namespace goldpipe::guest
