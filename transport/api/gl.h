// The types and enums of every GL and GL ES version and extension, and of EGL.
#pragma once

// Each extension header needs its core header first.
// clang-format off
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GLES3/gl32.h>
#include <GLES2/gl2ext.h>
#include <GLES/gl.h>
#include <GLES/glext.h>
#include <GL/gl.h>
#include <GL/glext.h>
// clang-format on
