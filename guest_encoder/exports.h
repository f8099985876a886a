// Marks what libGLES_emulation.so exports. exports.map hides all else, the C++ runtime's too.
#pragma once

#define GOLDPIPE_EXPORT extern "C" [[gnu::visibility("default")]]
