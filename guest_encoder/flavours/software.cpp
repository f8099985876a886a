// All that sets libGLES_android.so apart: its calls go to a renderer inside the guest.
#include "guest_encoder/gl/flavour.h"

goldpipe::guest::Route goldpipe::guest::drivers_route() {
    return Route::kSoftware;
}
