add_library(goldpipe_headers INTERFACE)
target_include_directories(goldpipe_headers INTERFACE
    $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/public> $<INSTALL_INTERFACE:include>)
target_compile_features(goldpipe_headers INTERFACE cxx_std_17)
set_target_properties(goldpipe_headers PROPERTIES EXPORT_NAME headers)
install(TARGETS goldpipe_headers EXPORT goldpipe)
install(DIRECTORY public/goldpipe DESTINATION include COMPONENT guest)

# What the libraries below are made from. Each links only the parts that it uses.
add_library(goldpipe_android STATIC
    hardware/modules.cpp
    hardware/scanout.cpp
    window/buffer_queue.cpp
    window/dma_buffer.cpp
    window/graphic_buffer.cpp
    window/native_window.cpp
)
target_link_libraries(goldpipe_android PUBLIC goldpipe_headers goldpipe_connection goldpipe_transport)

function(android_module id)
    goldpipe_guest_library(${id}.goldfish ${ARGN})
    target_link_libraries(${id}.goldfish PRIVATE goldpipe_android)
    set_target_properties(${id}.goldfish PROPERTIES
        PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${GOLDPIPE_GUEST_DIR}/hw INSTALL_RPATH $ORIGIN/..)
    install(TARGETS ${id}.goldfish DESTINATION lib/goldpipe/hw COMPONENT guest)
endfunction()
android_module(gralloc
    gralloc/allocator.cpp
    gralloc/buffer.cpp
    gralloc/framebuffer.cpp
    gralloc/module.cpp
    gralloc/registry.cpp
)
android_module(hwcomposer hwcomposer/layers.cpp hwcomposer/module.cpp hwcomposer/vsync.cpp)

# libgbm looks for a back end by the name of the device's kernel driver.
goldpipe_guest_library(virtio_gpu_gbm gbm/back_end.cpp gbm/buffer_object.cpp gbm/swap_chain.cpp)
target_link_libraries(virtio_gpu_gbm PRIVATE goldpipe_android)
set_target_properties(virtio_gpu_gbm PROPERTIES
    PREFIX "" LIBRARY_OUTPUT_DIRECTORY ${GOLDPIPE_GUEST_DIR}/gbm INSTALL_RPATH $ORIGIN/..)
install(TARGETS virtio_gpu_gbm DESTINATION lib/goldpipe/gbm COMPONENT guest)
goldpipe_part(vm virtio_gpu_gbm)

# goldpipe_public_library(NAME SOURCE...): libgoldpipe_NAME, which programs link.
function(goldpipe_public_library name)
    goldpipe_guest_library(goldpipe_${name} ${ARGN})
    target_link_libraries(goldpipe_${name} PUBLIC goldpipe_headers PRIVATE goldpipe_android)
    set_target_properties(goldpipe_${name} PROPERTIES SOVERSION 0 EXPORT_NAME ${name})
    add_dependencies(goldpipe_${name} gralloc.goldfish hwcomposer.goldfish)
    install(TARGETS goldpipe_${name} EXPORT goldpipe DESTINATION lib/goldpipe COMPONENT guest)
endfunction()
goldpipe_public_library(hardware hardware/library.cpp)
goldpipe_public_library(window window/hardware_buffer.cpp window/library.cpp)
