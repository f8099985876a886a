// Runs mediump and lowp as highp, which the specification allows. A CPU rasteriser has to convert
// to half floats and back at each step, so there the lower precisions are the slower ones.
//
// The program's own shaders are compiled and linked as they are, and so give the driver's own
// errors, logs and sources. Only a link that has succeeded is made again, from rewritten twins.
#pragma once

#include "host_decoder/gl/context.h"

namespace goldpipe::host {

/// After a link from source that raised no error.
void relink_in_highp(Context& context, GLuint program);

/// Before a compiled shader gets another source. A link would still use what it was compiled from.
void keep_compiled_source(Context& context, Store& shader);

}  // namespace goldpipe::host
