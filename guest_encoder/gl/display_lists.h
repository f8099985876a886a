// Display lists. The host's driver compiles and runs them. Beside each list the guest keeps those
// of its calls that change state which the guest follows. When the list is called, the guest
// rehearses them: it runs its own entry points, with nothing sent. So a list costs no round trip.
#pragma once

#include "guest_encoder/gl/context.h"

namespace goldpipe::guest {

/// Adds a step to the list that is being compiled, before its call is sent.
void compile_step(Context& context, ListStep step);

/// The entry point of a call that is `listed` in transport/api/calls.toml.
template <auto Perform, auto Encode, typename... Arguments>
void perform_or_compile(Context& context, Arguments... arguments) {
    if (!context.lists.is_compiling()) [[likely]]
        return Perform(context, arguments...);
    compile_step(context, [arguments...](Context& caller) { Perform(caller, arguments...); });
    Encode(context, arguments...);
}

/// After a call that is under `forgets` there.
void forget_state(Context& context, GLenum name);

}  // namespace goldpipe::guest
