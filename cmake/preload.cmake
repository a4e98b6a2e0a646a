# The library that `run` preloads, and its arm64 twin for `run --sysroot`.
# The build folder has the installed layout, so the command finds them the same way in both.
set(preload_folder lib/subdevsim)
set(preload_name subdevsim-preload)
set(preload_library ${preload_folder}/lib${preload_name}.so)
set(preload_sources tools/preload tools/sysroot)
# It lands in other people's programs, so it may need nothing but libc.
set(preload_options -fno-exceptions -fno-rtti -fno-sanitize=all -U_FORTIFY_SOURCE)
set(preload_link_options -fno-sanitize=all -nodefaultlibs -Wl,-z,defs)

add_library(subdevsim_interposers OBJECT)
add_sources(subdevsim_interposers ${preload_sources})
set_target_properties(subdevsim_interposers PROPERTIES
  UNITY_BUILD OFF
  POSITION_INDEPENDENT_CODE ON
  CXX_VISIBILITY_PRESET hidden
  VISIBILITY_INLINES_HIDDEN ON)
target_compile_options(subdevsim_interposers PRIVATE ${preload_options}
  "$<$<CONFIG:Sanitize>:-fsanitize=undefined;-fsanitize-undefined-trap-on-error>")

add_library(subdevsim_preload SHARED $<TARGET_OBJECTS:subdevsim_interposers>)
set_target_properties(subdevsim_preload PROPERTIES
  OUTPUT_NAME ${preload_name}
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${preload_folder})
target_link_options(subdevsim_preload PRIVATE ${preload_link_options})
target_link_libraries(subdevsim_preload PRIVATE c gcc)
install(TARGETS subdevsim_preload DESTINATION ${preload_folder})

# The supervisor of `run --intercept syscalls` makes its callers' calls through the same code. The
# sanitizers stand in for the same functions, so it does without them.
set(supervisor_program ${preload_folder}/subdevsim-supervisor)
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  pkg_check_modules(seccomp REQUIRED IMPORTED_TARGET libseccomp)
  add_executable(subdevsim_supervisor $<TARGET_OBJECTS:subdevsim_interposers> drivers/base/text.cpp)
  add_sources(subdevsim_supervisor tools/supervisor)
  set_target_properties(subdevsim_supervisor PROPERTIES
    OUTPUT_NAME subdevsim-supervisor
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${preload_folder})
  target_compile_options(subdevsim_supervisor PRIVATE -fno-sanitize=all)
  target_link_options(subdevsim_supervisor PRIVATE -fno-sanitize=all)
  target_link_libraries(subdevsim_supervisor PRIVATE PkgConfig::seccomp fmt::fmt Threads::Threads)
  add_dependencies(subdevsim_preload subdevsim_supervisor)
  install(TARGETS subdevsim_supervisor DESTINATION ${preload_folder})
endif()

if(CMAKE_SYSTEM_PROCESSOR STREQUAL aarch64)
  set(arm64_library ${preload_library})
  return()
endif()

set(arm64_library ${preload_folder}/arm64/lib${preload_name}.so)
find_program(SUBDEVSIM_ARM64_COMPILER aarch64-linux-gnu-g++)
if(NOT SUBDEVSIM_ARM64_COMPILER)
  message(STATUS "Without g++-aarch64-linux-gnu, `subdevsim run --sysroot` is left out")
  return()
endif()

# CMake has one compiler for a language, so this is a command of our own. One unit keeps it quick.
get_target_property(sources subdevsim_interposers SOURCES)
list(TRANSFORM sources REPLACE "(.+)" "#include \"\\1\"\n")
string(JOIN "" includes ${sources})
set(unit ${PROJECT_BINARY_DIR}/arm64_preload.cpp)
file(CONFIGURE OUTPUT ${unit} CONTENT "${includes}" @ONLY)
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/${preload_folder}/arm64)
add_custom_command(OUTPUT ${PROJECT_BINARY_DIR}/${arm64_library}
  COMMAND ${SUBDEVSIM_ARM64_COMPILER} -std=c++20 -I${PROJECT_SOURCE_DIR} ${preload_options}
          -O2 -Wall -Wextra -Wconversion -Wno-subobject-linkage
          -fPIC -fvisibility=hidden -fvisibility-inlines-hidden -MD -MF ${unit}.d ${unit}
          -shared -s ${preload_link_options} -lc -lgcc -o ${PROJECT_BINARY_DIR}/${arm64_library}
  DEPENDS ${unit} DEPFILE ${unit}.d
  COMMENT "Building ${arm64_library}" VERBATIM)
add_custom_target(subdevsim_preload_arm64 DEPENDS ${PROJECT_BINARY_DIR}/${arm64_library})
install(FILES ${PROJECT_BINARY_DIR}/${arm64_library} DESTINATION ${preload_folder}/arm64)
