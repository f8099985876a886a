// All that sets libGLES_android.so apart: its calls go to a renderer inside the guest.

#include "transport/guest/route.h"

[[gnu::constructor]] static void choose_route() {
    goldpipe::guest::fixed_route = goldpipe::guest::Route::kSoftware;
}
