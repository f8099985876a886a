add_library(goldpipe_guest_devices STATIC input_devices.cpp serial_port.cpp)
target_link_libraries(goldpipe_guest_devices PUBLIC goldpipe_process)

# The real file is in libexec/, which a VM is given.
goldpipe_program(guest goldpipe-guest
    ../loan/loan.cpp ../renderer/link.cpp arguments.cpp main.cpp shared_display.cpp)
target_compile_definitions(goldpipe-guest PRIVATE
    GOLDPIPE_SYSTEM_GBM_FOLDER="/usr/lib/${CMAKE_LIBRARY_ARCHITECTURE}/gbm")
target_link_libraries(goldpipe-guest PRIVATE goldpipe_guest_devices)
goldpipe_part(programs goldpipe-guest)
file(MAKE_DIRECTORY ${GOLDPIPE_BIN_DIR})
file(CREATE_LINK ../libexec/goldpipe/goldpipe-guest ${GOLDPIPE_BIN_DIR}/goldpipe-guest SYMBOLIC)
install(FILES ${GOLDPIPE_BIN_DIR}/goldpipe-guest DESTINATION bin COMPONENT guest)

goldpipe_program(guest goldpipe-input input_main.cpp)
target_link_libraries(goldpipe-input PRIVATE goldpipe_guest_devices)
goldpipe_part(vm goldpipe-input)

if(GOLDPIPE_GUEST_ONLY)
    return()
endif()

# These two belong to the host's package, because the host puts them into a VM's initramfs.
goldpipe_program(host goldpipe-vm-agent agent_main.cpp furniture.cpp)
target_link_libraries(goldpipe-vm-agent PRIVATE goldpipe_guest_devices)
goldpipe_program(host goldpipe-vm-init init_main.cpp)
target_compile_options(goldpipe-vm-init PRIVATE -fno-sanitize=all)
target_link_options(goldpipe-vm-init PRIVATE -static -fno-sanitize=all)
set_target_properties(goldpipe-vm-init PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)
goldpipe_part(vm goldpipe-vm-agent goldpipe-vm-init)
