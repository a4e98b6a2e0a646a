# What `find_package(subdevsim)` reads.
include(CMakePackageConfigHelpers)

way_between(command_from_package ${cmake_package_destination} ${command_path})
configure_file(subdevsim-config.cmake.in subdevsim-config.cmake @ONLY)
# Nothing is linked, so a project for any architecture may use the package.
write_basic_package_version_file(subdevsim-config-version.cmake
  COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)
install(FILES subdevsim-add-test.cmake
  ${CMAKE_CURRENT_BINARY_DIR}/subdevsim-config.cmake
  ${CMAKE_CURRENT_BINARY_DIR}/subdevsim-config-version.cmake
  DESTINATION ${cmake_package_destination})
