# The language, warnings and sanitizers that every target shares.

set(GOLDPIPE_SANITIZE "" CACHE STRING "Sanitizers to build with, as -fsanitize= takes them")

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -g1")

find_program(CCACHE ccache)
if(CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
    set(CMAKE_CXX_COMPILER_LAUNCHER ${CCACHE})
endif()

set(CMAKE_C_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
add_compile_options(-Wall -Wextra -Wshadow -Werror -Wno-missing-field-initializers)
# A precompiled header serves only the sources that agree with it on these. CMake would give programs
# -fPIE, and some libraries' flags define _REENTRANT.
add_compile_options(-fPIC)
add_compile_definitions(_REENTRANT)
# A DRM device maps its memory at offsets past 4 GiB, for a 32-bit guest too.
add_compile_definitions(_FILE_OFFSET_BITS=64 EGL_NO_X11 GOLDPIPE_VERSION="${PROJECT_VERSION}")
set(GOLDPIPE_GENERATED_DIR ${PROJECT_BINARY_DIR}/generated)
include_directories(${PROJECT_SOURCE_DIR} ${GOLDPIPE_GENERATED_DIR})

if(GOLDPIPE_SANITIZE)
    add_compile_options(
        -fsanitize=${GOLDPIPE_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${GOLDPIPE_SANITIZE})
    add_compile_definitions(GOLDPIPE_SANITIZED)
endif()

if(GOLDPIPE_FUZZ)
    # The warnings are GCC's and clang-tidy's to give.
    add_compile_options(-fsanitize=fuzzer-no-link -w)
endif()

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)
