# What joins the product to a system, and the Debian package.
configure_file(subdevsim.1.in subdevsim.1 @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/subdevsim.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion.bash RENAME subdevsim
  DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
# systemd and udev look in lib, whatever the folder for libraries is.
install(FILES ../systemd/subdevsim@.service DESTINATION lib/systemd/system)
install(FILES ../systemd/60-subdevsim.rules DESTINATION lib/udev/rules.d)

add_subdirectory(cmake)
add_subdirectory(pytest)

set(debian ${CMAKE_CURRENT_SOURCE_DIR}/debian)
set(CPACK_GENERATOR DEB)
set(CPACK_SUBDEVSIM_COMMAND ${command_destination}/subdevsim)
set(CPACK_SUBDEVSIM_HELPERS ${helper_destination})
set(CPACK_SUBDEVSIM_PYTHON ${python_destination})
set(CPACK_STRIP_FILES ON)
set(CPACK_PRE_BUILD_SCRIPTS ${debian}/finish.cmake)
set(CPACK_PACKAGE_CONTACT "subdevsim <maintainers@users.noreply.subdevsim.example>")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "camera hardware for Linux, simulated in user space")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
  "subdevsim provides media, sub-device and video nodes that answer as Linux's
drivers do, for one command or, through CUSE, for the whole machine. It can
inject faults, trace calls and unplug devices, to test camera software.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_COMPRESSION_TYPE xz)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "v4l-utils, ffmpeg, qemu-user")
set(CPACK_DEBIAN_PACKAGE_ENHANCES "cmake, python3-pytest")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA ${debian}/postinst ${debian}/prerm ${debian}/postrm)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
