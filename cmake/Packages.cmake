# What is installed beside the programs and libraries, and the two Debian packages.

include(CMakePackageConfigHelpers)

set(made ${PROJECT_BINARY_DIR}/package)
set(sources ${CMAKE_CURRENT_LIST_DIR}/package)

install(EXPORT goldpipe NAMESPACE goldpipe:: FILE goldpipe-config.cmake
    DESTINATION lib/cmake/goldpipe COMPONENT guest)
write_basic_package_version_file(${made}/goldpipe-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${made}/goldpipe-config-version.cmake DESTINATION lib/cmake/goldpipe COMPONENT guest)

function(install_pkg_config name description)
    configure_file(${sources}/library.pc.in ${made}/goldpipe-${name}.pc @ONLY)
    install(FILES ${made}/goldpipe-${name}.pc DESTINATION lib/pkgconfig COMPONENT guest)
endfunction()
install_pkg_config(hardware "Android's gralloc and hardware composer, on the host's GPU")
install_pkg_config(window "An ANativeWindow whose frames a program consumes itself")
install_pkg_config(composer "Surfaces and layers on goldpipe's composer")

install(FILES ${sources}/goldpipe-input.service DESTINATION lib/systemd/system COMPONENT guest)
install(FILES ${sources}/goldpipe-input.rules RENAME 70-goldpipe-input.rules
    DESTINATION lib/udev/rules.d COMPONENT guest)

set(components guest)
if(NOT GOLDPIPE_GUEST_ONLY)
    list(APPEND components host)
    install(FILES ${sources}/completion.bash RENAME goldpipe
        DESTINATION share/bash-completion/completions COMPONENT host)
    install(FILES ${sources}/goldpipe.service DESTINATION lib/systemd/system COMPONENT host)
    install(DIRECTORY docs DESTINATION share/doc/goldpipe COMPONENT host)
    install(FILES README.md DESTINATION share/doc/goldpipe COMPONENT host)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_COMPONENTS_ALL ${components})
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The goldpipe project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "gives a VM, a container or a process the host's GPU")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)

# The libraries that are linked are found by dpkg-shlibdeps. These lists add those that are opened.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_GUEST_DESCRIPTION
    "The OpenGL, GL ES, EGL and GLX driver, Android's modules, the composer, and their headers.")
set(CPACK_DEBIAN_GUEST_PACKAGE_DEPENDS "libxcb1, libxcb-shm0, libx11-xcb1, libcairo2, xkb-data")
set(CPACK_DEBIAN_GUEST_PACKAGE_RECOMMENDS "libegl-mesa0, libgl1-mesa-dri, xwayland")
set(CPACK_DEBIAN_HOST_DESCRIPTION "The goldpipe command, the renderer and the host service.")
set(CPACK_DEBIAN_HOST_PACKAGE_DEPENDS
    "goldpipe-guest (= ${PROJECT_VERSION}), libegl-mesa0, libgl1-mesa-dri")
set(CPACK_DEBIAN_HOST_PACKAGE_RECOMMENDS "ffmpeg, libneatvnc0")
set(CPACK_DEBIAN_HOST_PACKAGE_SUGGESTS "qemu-system-x86, linux-image-amd64")
include(CPack)
