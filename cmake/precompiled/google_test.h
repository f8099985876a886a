// What every source that uses GoogleTest reaches. cmake/Precompiled.cmake has it parsed only once.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "cmake/precompiled/standard_library.h"
