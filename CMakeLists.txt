cmake_minimum_required(VERSION 3.25)

# A default that the builder can replace. CMake's own -O3 would only make the build slow.
set(CMAKE_CXX_FLAGS_RELEASE "-O2" CACHE STRING "Flags for the Release build")
project(subdevsim VERSION 0.1.0 LANGUAGES C CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# A build type's flags come last, so a default type would override the builder's -O.
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CXX_FLAGS MATCHES "(^| )-O")
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

option(CMAKE_UNITY_BUILD "Compile each folder as one unit, which shortens a full build" ON)
option(CMAKE_COMPILE_WARNING_AS_ERROR "Stop at a compiler's warning" ON)
option(BUILD_TESTING "Build the tests" ON)
set(SUBDEVSIM_CLIENTS "" CACHE PATH "The folder that `tools/dev clients` prints")
set(SUBDEVSIM_DEVICE_TESTS "$<TARGET_FILE:device_tests>" CACHE STRING
  "The device tests' program, which `tools/dev sanitize` takes from the plain build")

include(cmake/layout.cmake)
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
pkg_check_modules(fuse REQUIRED IMPORTED_TARGET fuse3)
pkg_check_modules(jpeg REQUIRED IMPORTED_TARGET libjpeg)
pkg_check_modules(png REQUIRED IMPORTED_TARGET libpng)
pkg_check_modules(udev REQUIRED IMPORTED_TARGET libudev)
pkg_check_modules(yaml REQUIRED IMPORTED_TARGET yaml-0.1)
find_library(yuv_library yuv REQUIRED)

include_directories(${PROJECT_SOURCE_DIR})

include(cmake/layers.cmake)
include(cmake/embed_boards.cmake)

# Each layer may use only those that it names, and what they use.
add_layer(uapi FOLDERS uapi LIBRARIES fmt::fmt)
set_target_properties(subdevsim_uapi PROPERTIES UNITY_BUILD OFF)  # its `using enum`s clash
add_layer(base FOLDERS drivers/base USES uapi)
add_layer(pixels PIXEL_LOOPS FOLDERS drivers/pixels USES base LIBRARIES ${yuv_library} PkgConfig::jpeg)
add_layer(stages PIXEL_LOOPS FOLDERS drivers/stages USES pixels)
add_layer(core USES pixels FOLDERS
  drivers/core/call drivers/core/controls drivers/core/media drivers/core/subdev
  drivers/core/v4l2 drivers/core/video)
add_layer(contexts FOLDERS drivers/contexts USES core)
add_layer(settings FOLDERS drivers/settings USES core)
add_layer(footage PIXEL_LOOPS FOLDERS drivers/scene/footage USES pixels
  LIBRARIES PkgConfig::jpeg PkgConfig::png Threads::Threads)
add_layer(scene PIXEL_LOOPS FOLDERS drivers/scene USES footage settings)
add_layer(blocks FOLDERS drivers/blocks USES settings)
add_layer(dma FOLDERS drivers/dma USES settings)
add_layer(sensors FOLDERS drivers/sensors USES scene blocks)
add_layer(generic FOLDERS drivers/generic USES scene dma)
add_layer(bridges FOLDERS drivers/bridges USES generic)
add_layer(ipu3 FOLDERS drivers/ipu3 USES settings stages)
add_layer(isp PIXEL_LOOPS FOLDERS drivers/isp USES blocks stages)
add_layer(pisp PIXEL_LOOPS FOLDERS drivers/rpi/pisp USES settings stages)
add_layer(vimc PIXEL_LOOPS FOLDERS drivers/vimc USES dma sensors)
add_layer(uvc PIXEL_LOOPS FOLDERS drivers/uvc USES dma sensors)
add_layer(isi PIXEL_LOOPS FOLDERS drivers/isi USES settings)
add_layer(vc4 PIXEL_LOOPS FOLDERS drivers/rpi/vc4 USES settings stages)
add_layer(rkisp1 PIXEL_LOOPS FOLDERS drivers/rkisp1 USES settings stages)
add_layer(catalog FOLDERS drivers/catalog USES rkisp1 ipu3 isi pisp vc4 contexts bridges isp uvc vimc)
target_sources(subdevsim_catalog PRIVATE ${embedded_boards})

add_layer(loop FOLDERS daemon/loop USES core LIBRARIES Threads::Threads)
add_layer(dump FOLDERS daemon/dump USES settings)
add_layer(board FOLDERS daemon/board daemon/clone USES catalog dump LIBRARIES PkgConfig::yaml)
add_layer(machine FOLDERS daemon/machine USES board LIBRARIES PkgConfig::udev)
add_layer(explain FOLDERS daemon/explain USES machine)
add_layer(control FOLDERS daemon/control USES explain loop LIBRARIES nlohmann_json::nlohmann_json)
add_layer(cuse FOLDERS daemon/cuse USES loop machine LIBRARIES PkgConfig::fuse)
add_layer(socket FOLDERS daemon/socket USES control)
add_layer(engine FOLDERS daemon USES cuse socket)

include(cmake/preload.cmake)

add_library(subdevsim_command OBJECT)
add_sources(subdevsim_command tools tools/snapshot tools/sysroot)
target_compile_definitions(subdevsim_command PRIVATE
  SUBDEVSIM_VERSION="${PROJECT_VERSION}"
  SUBDEVSIM_PRELOAD="${helpers_from_command}/${preload_library}"
  SUBDEVSIM_SUPERVISOR="${helpers_from_command}/${supervisor_program}"
  SUBDEVSIM_ARM64_PRELOAD="${helpers_from_command}/${arm64_library}")
target_link_libraries(subdevsim_command PUBLIC subdevsim_engine CLI11::CLI11)

add_executable(subdevsim)
set_target_properties(subdevsim PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${command_folder})
target_link_libraries(subdevsim PRIVATE subdevsim_command)
add_dependencies(subdevsim subdevsim_preload)
if(TARGET subdevsim_preload_arm64)
  add_dependencies(subdevsim subdevsim_preload_arm64)
endif()

install(TARGETS subdevsim DESTINATION ${command_destination})
install(FILES uapi/draft.hpp uapi/isp.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/subdevsim)
install(FILES README.md LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES docs/board.schema.json DESTINATION ${CMAKE_INSTALL_DATADIR}/subdevsim)
install(DIRECTORY docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR}/docs)

add_subdirectory(packaging)

if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
include(cmake/tidy.cmake)
