find_package(Catch2 REQUIRED)

# Tests wait for other processes, so optimising them would only slow the build.
add_compile_options(-O0 -g0 -U_FORTIFY_SOURCE ${late_unfortify}
  -Wall -Wextra -Wno-missing-field-initializers)

function(add_test_sources target folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  target_sources(${target} PRIVATE ${sources})
endfunction()

# Catch2 v2 compiles its implementation here, which rules out the precompiled header.
add_library(test_runner STATIC runner/runner.cpp)
target_link_libraries(test_runner PUBLIC Catch2::Catch2)

add_library(test_support STATIC)
add_test_sources(test_support support)
target_link_libraries(test_support PUBLIC test_runner subdevsim_uapi Threads::Threads
  PRIVATE PkgConfig::png $<LINK_ONLY:subdevsim_catalog>)
target_precompile_headers(test_support PRIVATE support/test.hpp)
target_compile_definitions(test_support PUBLIC
  TEST_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  TEST_BUILD_DIR="${PROJECT_BINARY_DIR}"
  TEST_COMMAND_FILE="${command_file}"
  TEST_HELPERS_FROM_COMMAND="${helpers_from_command}"
  TEST_CLIENTS_DIR="${SUBDEVSIM_CLIENTS}"
  TEST_CMAKE="${CMAKE_COMMAND}"
  TEST_COMPILER="${CMAKE_CXX_COMPILER}")

foreach(suite unit device)
  add_executable(${suite}_tests)
  add_test_sources(${suite}_tests ${suite})
  target_link_libraries(${suite}_tests PRIVATE test_support)
  target_precompile_headers(${suite}_tests REUSE_FROM test_support)
  # Most of a test's compile time goes to the templates that all share.
  set_target_properties(${suite}_tests PROPERTIES UNITY_BUILD ON)
  add_dependencies(${suite}_tests subdevsim)
endforeach()
target_link_libraries(unit_tests PRIVATE subdevsim_engine)
target_link_libraries(device_tests PRIVATE $<LINK_ONLY:PkgConfig::udev> $<LINK_ONLY:PkgConfig::jpeg>
  nlohmann_json::nlohmann_json)

# The command, with the drivers of docs/writing-drivers.md linked in.
add_executable(subdevsim_tutorial)
add_sources(subdevsim_tutorial tutorial)
target_link_libraries(subdevsim_tutorial PRIVATE subdevsim_command)
add_dependencies(subdevsim_tutorial subdevsim_preload)
add_dependencies(unit_tests subdevsim_tutorial)
# It takes the command's way to the library, which from this folder suits only a plain `bin`.
if(NOT command_folder STREQUAL bin)
  set_target_properties(subdevsim_tutorial PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${command_folder})
endif()

installed_path(include_path ${CMAKE_INSTALL_INCLUDEDIR})
installed_path(data_path ${CMAKE_INSTALL_DATADIR})
target_compile_definitions(test_support PUBLIC
  TEST_TUTORIAL_COMMAND="$<TARGET_FILE:subdevsim_tutorial>"
  TEST_INSTALLED_COMMAND="${command_path}"
  TEST_INSTALLED_HEADERS="${include_path}"
  TEST_INSTALLED_DATA="${data_path}")

add_subdirectory(bench)

# For `tools/dev compare-vimc`.
add_executable(vimc_calls EXCLUDE_FROM_ALL compare/vimc.cpp)
target_link_libraries(vimc_calls PRIVATE subdevsim_uapi)

# For `tools/dev compare-calls`.
add_executable(path_calls EXCLUDE_FROM_ALL compare/paths/calls.cpp)
add_executable(file_calls EXCLUDE_FROM_ALL compare/files/calls.cpp)
target_link_libraries(file_calls PRIVATE subdevsim_uapi)

# For `tools/dev test-service`.
add_executable(service_client EXCLUDE_FROM_ALL service/client.cpp)

add_subdirectory(fuzz)

include(suites.cmake)
