// All that sets libGLES_emulation.so apart: its calls go to the host.
#include "guest_encoder/gl/flavour.h"

goldpipe::guest::Route goldpipe::guest::drivers_route() {
    return Route::kHost;
}
