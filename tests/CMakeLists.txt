find_package(Catch2 REQUIRED)

# Tests wait for other processes, so optimising them would only slow the build.
add_compile_options(-O0 -g0 -U_FORTIFY_SOURCE -Wall -Wextra -Wno-missing-field-initializers)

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

add_test(NAME unit COMMAND unit_tests)
add_test(NAME preload COMMAND ${SUBDEVSIM_DEVICE_TESTS})
if(TARGET subdevsim_supervisor)
  # Each call is several times slower here, so the long runs of clients are left to
  # `tools/dev test-syscalls`, but for those on one board.
  add_test(NAME syscalls COMMAND ${SUBDEVSIM_DEVICE_TESTS}
    "~[compliance]~[libcamera]~[webcam-clients]~[properties]~[guides]~[ipu3]")
  add_test(NAME syscalls-clients COMMAND ${SUBDEVSIM_DEVICE_TESTS}
    "[compliance][webcam],[libcamera][webcam]")
  set_tests_properties(syscalls syscalls-clients PROPERTIES
    ENVIRONMENT SUBDEVSIM_TEST_FRONT_END=syscalls TIMEOUT 3100)
endif()
add_test(NAME cuse COMMAND ${PROJECT_SOURCE_DIR}/tools/dev guest -- ${SUBDEVSIM_DEVICE_TESTS})
set_tests_properties(preload PROPERTIES ENVIRONMENT SUBDEVSIM_TEST_FRONT_END=preload)
set_tests_properties(cuse PROPERTIES ENVIRONMENT SUBDEVSIM_TEST_FRONT_END=cuse)
set_tests_properties(unit preload cuse PROPERTIES TIMEOUT 3100)
