# What CTest runs. Plain `ctest` takes the tests that need only the build's own dependencies. Any
# other has labels that say what it needs, and runs under `ctest -C full`.

# `tools/dev sanitize`, which brings its own device tests, wants them all without asking.
set(only_when_full CONFIGURATIONS full)
if(NOT SUBDEVSIM_DEVICE_TESTS MATCHES "^\\$<")
  set(only_when_full "")
endif()

# add_suite(NAME SECONDS rough-time [NEEDS label...] [FRONT_END name] COMMAND word...)
# `ctest -j` starts the longest first.
function(add_suite name)
  cmake_parse_arguments(PARSE_ARGV 1 suite "" "SECONDS;FRONT_END" "NEEDS;COMMAND")
  if(suite_NEEDS)
    add_test(NAME ${name} ${only_when_full} COMMAND ${suite_COMMAND})
  else()
    add_test(NAME ${name} COMMAND ${suite_COMMAND})
  endif()
  set(environment "")
  if(suite_FRONT_END)
    list(APPEND environment SUBDEVSIM_TEST_FRONT_END=${suite_FRONT_END})
  endif()
  if(NOT "clients" IN_LIST suite_NEEDS)
    list(APPEND environment SUBDEVSIM_TEST_WITHOUT_CLIENTS=1)
  endif()
  set_tests_properties(${name} PROPERTIES
    LABELS "${suite_NEEDS}" ENVIRONMENT "${environment}" COST ${suite_SECONDS} TIMEOUT 3100)
endfunction()

# add_tagged_suites(NAME PROGRAM SECONDS rough-time [FRONT_END name] TAGS tag:label:seconds...)
# Divides a Catch2 program's cases. Each goes to NAME-TAG for the first of these tags that it has,
# or else to NAME, so none is lost and none runs twice.
function(add_tagged_suites name program)
  cmake_parse_arguments(PARSE_ARGV 2 all "" "" TAGS)
  set(not_taken "")
  foreach(row ${all_TAGS})
    string(REPLACE ":" ";" fields ${row})
    list(POP_FRONT fields tag label seconds)
    add_suite(${name}-${tag} ${all_UNPARSED_ARGUMENTS} SECONDS ${seconds} NEEDS ${label}
      COMMAND ${program} "[${tag}]${not_taken}")
    string(APPEND not_taken "~[${tag}]")
  endforeach()
  add_suite(${name} ${all_UNPARSED_ARGUMENTS} COMMAND ${program} "${not_taken}")
endfunction()

add_tagged_suites(unit unit_tests SECONDS 5 TAGS clients:clients:15 root:root:1 tools:tools:5)
add_tagged_suites(preload ${SUBDEVSIM_DEVICE_TESTS} SECONDS 25 FRONT_END preload
  TAGS soak:clients:20 compliance:clients:60 clients:clients:220 root:root:1)

if(TARGET subdevsim_supervisor)
  # Each call is several times slower here, so the long runs of clients are left to
  # `tools/dev test-syscalls`, but for those on one board.
  add_suite(syscalls SECONDS 180 NEEDS clients ptrace root FRONT_END syscalls
    COMMAND ${SUBDEVSIM_DEVICE_TESTS}
            "~[compliance]~[libcamera]~[webcam-clients]~[properties]~[guides]~[ipu3]")
  add_suite(syscalls-clients SECONDS 20 NEEDS clients ptrace FRONT_END syscalls
    COMMAND ${SUBDEVSIM_DEVICE_TESTS} "[compliance][webcam],[libcamera][webcam]")
endif()
add_suite(cuse SECONDS 600 NEEDS clients guest FRONT_END cuse
  COMMAND ${PROJECT_SOURCE_DIR}/tools/dev guest -- ${SUBDEVSIM_DEVICE_TESTS})
# These have cases that intercept system calls.
set_property(TEST unit-clients unit-root unit-tools APPEND PROPERTY LABELS ptrace)

# These configure projects of their own, with this build's tools and libraries.
set(checks ${CMAKE_CURRENT_SOURCE_DIR}/packaging)
cmake_path(GET CMAKE_COMMAND PARENT_PATH cmake_folder)
string(JOIN ":" prefixes ${CMAKE_PREFIX_PATH})
set(with_same_tools ${CMAKE_COMMAND} -E env "CMAKE_GENERATOR=${CMAKE_GENERATOR}"
  CC=${CMAKE_C_COMPILER} CXX=${CMAKE_CXX_COMPILER} --modify PATH=path_list_prepend:${cmake_folder}
  --modify CMAKE_PREFIX_PATH=path_list_prepend:${prefixes} --)
installed_path(cmake_package_path ${cmake_package_destination})
installed_path(python_path ${python_destination})
add_suite(build-settings SECONDS 15 COMMAND ${with_same_tools} ${checks}/check-build-settings)
add_suite(cmake-package SECONDS 5 COMMAND ${with_same_tools}
  ${checks}/check-cmake-package ${PROJECT_BINARY_DIR} ${cmake_package_path})
add_suite(pytest-plugin SECONDS 15 NEEDS tools COMMAND ${with_same_tools}
  ${checks}/check-pytest-plugin ${PROJECT_BINARY_DIR} ${python_path} ${command_path})
