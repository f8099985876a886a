pkg_check_modules(TEST_GL REQUIRED IMPORTED_TARGET egl glesv2 glesv1_cm opengl)

add_library(test_process STATIC process.cpp)
target_link_libraries(test_process PUBLIC goldpipe_transport GTest::gtest)

# These use libglvnd, as any other program would.
add_library(test_gl STATIC canvas.cpp shaders.cpp)
target_link_libraries(test_gl PUBLIC PkgConfig::TEST_GL)
target_compile_definitions(test_gl PUBLIC GL_GLEXT_PROTOTYPES)

add_executable(painter painter.cpp)
target_link_libraries(painter PRIVATE test_gl goldpipe_composer)

add_library(test_machine STATIC machine.cpp)
target_link_libraries(test_machine PUBLIC test_gl test_process goldpipe_launcher)
