// All that sets libGLES_emulation.so apart: its calls go to the host.

#include "transport/guest/route.h"

[[gnu::constructor]] static void choose_route() {
    goldpipe::guest::fixed_route = goldpipe::guest::Route::kHost;
}
