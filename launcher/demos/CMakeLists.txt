pkg_check_modules(DEMO_LIBRARIES REQUIRED IMPORTED_TARGET egl glesv2 libpng x11)

# The program carries its shaders as strings: shaders/fish.glsl becomes shaders::fish.
set(strings "")
foreach(name backdrop bubble fin fish pipe sand surface swimming weed world)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS shaders/${name}.glsl)
    file(READ shaders/${name}.glsl text)
    string(APPEND strings "inline constexpr const char* ${name} = R\"glsl(${text})glsl\";\n")
endforeach()
file(CONFIGURE OUTPUT ${GOLDPIPE_GENERATED_DIR}/launcher/demos/shaders.h @ONLY
    CONTENT "#pragma once\nnamespace goldpipe::demo::shaders {\n@strings@}\n")

add_executable(goldpipe-demo-goldfish
    canvas.cpp
    goldfish.cpp
    screenshot.cpp
    surface.cpp
    x11_window.cpp
)
target_link_libraries(goldpipe-demo-goldfish PRIVATE goldpipe_transport PkgConfig::DEMO_LIBRARIES)
set_target_properties(goldpipe-demo-goldfish PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${GOLDPIPE_LIBEXEC_DIR})
add_dependencies(goldpipe goldpipe-demo-goldfish)
