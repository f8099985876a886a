pkg_check_modules(DEMO_ES2 REQUIRED IMPORTED_TARGET egl glesv2)
pkg_check_modules(DEMO_ES1 REQUIRED IMPORTED_TARGET egl glesv1_cm)

# They draw the same picture on every architecture, so their arithmetic has to round alike.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^i.86$")
    add_compile_options(-msse2 -mfpmath=sse)
    set(CMAKE_DISABLE_PRECOMPILE_HEADERS ON) # They were made for other instructions.
elseif(CMAKE_SYSTEM_PROCESSOR STREQUAL aarch64)
    add_compile_options(-ffp-contract=off)
endif()

# The programs carry their shaders as strings: shaders/fish.glsl becomes shaders::fish.
set(strings "")
foreach(name backdrop bubble fin fish pipe sand shape surface swimming weed world)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS shaders/${name}.glsl)
    file(READ shaders/${name}.glsl text)
    string(APPEND strings "inline constexpr const char* ${name} = R\"glsl(${text})glsl\";\n")
endforeach()
file(CONFIGURE OUTPUT ${GOLDPIPE_GENERATED_DIR}/examples/shaders.h @ONLY
    CONTENT "#pragma once\nnamespace goldpipe::demo::shaders {\n@strings@}\n")

add_library(goldpipe_demo STATIC canvas.cpp program.cpp)
target_link_libraries(goldpipe_demo PUBLIC goldpipe_composer)

function(add_demo name libraries)
    goldpipe_program(guest ${name} ${ARGN})
    target_link_libraries(${name} PRIVATE goldpipe_demo PkgConfig::${libraries})
    set_target_properties(${name} PROPERTIES INSTALL_RPATH $ORIGIN/../../lib/goldpipe)
endfunction()
add_demo(goldpipe-demo-boot DEMO_ES1 boot.cpp)
add_demo(goldpipe-demo-goldfish DEMO_ES2 goldfish.cpp surface.cpp)
add_demo(goldpipe-demo-toolkit DEMO_ES2 brush.cpp toolkit.cpp video.cpp)
add_demo(goldpipe-triangle DEMO_ES2 triangle.cpp)
add_demo(goldpipe-probe DEMO_ES2 probe/checks.cpp probe/main.cpp probe/speeds.cpp probe/stage.cpp)
goldpipe_part(programs goldpipe-demo-boot goldpipe-demo-goldfish goldpipe-probe goldpipe-triangle)
