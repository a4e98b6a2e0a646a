# The library that `run` preloads, and its arm64 twin for `run --sysroot`.
set(built_helpers ${PROJECT_BINARY_DIR}/${helper_folder})
set(preload_name subdevsim-preload)
set(preload_library lib${preload_name}.so)
set(preload_sources tools/preload tools/sysroot)
# It lands in other people's programs, so it may need nothing but libc.
set(preload_options -fno-exceptions -fno-rtti -fno-sanitize=all -U_FORTIFY_SOURCE)
# Its calls to its own functions must stay inside it. A library ahead of it may build them on each
# other the opposite way, as ThreadSanitizer builds fstat on __fxstat.
set(preload_link_options -fno-sanitize=all -nodefaultlibs -Wl,-z,defs -Wl,-Bsymbolic-functions)
set(standalone_source ${PROJECT_SOURCE_DIR}/tools/preload/standalone/failed_checks.cpp)

# It defines libc's own functions, which rules out two kinds of a builder's flags. The inline
# functions of _FORTIFY_SOURCE would clash with ours, and only -Wp,-U undoes -Wp,-D. Link-time
# optimisation would take libc's declarations, with their attributes, for those of our functions.
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
set(builder_flags "${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${build_type}}")
set(late_unfortify "")
if(builder_flags MATCHES "-Wp,[^ ]*_FORTIFY_SOURCE")
  set(late_unfortify -Wp,-U_FORTIFY_SOURCE)
endif()
list(APPEND preload_options ${late_unfortify})
if(builder_flags MATCHES "-flto" OR CMAKE_INTERPROCEDURAL_OPTIMIZATION)
  list(APPEND preload_options -fno-lto)
endif()

add_library(subdevsim_interposers OBJECT)
add_sources(subdevsim_interposers ${preload_sources})
set_target_properties(subdevsim_interposers PROPERTIES
  UNITY_BUILD OFF
  POSITION_INDEPENDENT_CODE ON
  CXX_VISIBILITY_PRESET hidden
  VISIBILITY_INLINES_HIDDEN ON)
target_compile_options(subdevsim_interposers PRIVATE ${preload_options}
  "$<$<CONFIG:Sanitize>:-fsanitize=undefined;-fsanitize-undefined-trap-on-error>")

# Our dlopen has to end in a tail call, which lower levels do not make.
set_source_files_properties(tools/preload/own_library.cpp PROPERTIES COMPILE_OPTIONS -O2)

add_library(subdevsim_preload SHARED $<TARGET_OBJECTS:subdevsim_interposers> ${standalone_source})
set_target_properties(subdevsim_preload PROPERTIES
  OUTPUT_NAME ${preload_name}
  CXX_VISIBILITY_PRESET hidden
  LIBRARY_OUTPUT_DIRECTORY ${built_helpers})
target_compile_options(subdevsim_preload PRIVATE ${preload_options})
target_link_options(subdevsim_preload PRIVATE ${preload_link_options})
target_link_libraries(subdevsim_preload PRIVATE c gcc)
install(TARGETS subdevsim_preload DESTINATION ${helper_destination})

# The supervisor of `run --intercept syscalls` makes its callers' calls through the same code. The
# sanitizers stand in for the same functions, so it does without them.
set(supervisor_program subdevsim-supervisor)
if(CMAKE_SYSTEM_PROCESSOR STREQUAL x86_64)
  pkg_check_modules(seccomp REQUIRED IMPORTED_TARGET libseccomp)
  add_executable(subdevsim_supervisor $<TARGET_OBJECTS:subdevsim_interposers> drivers/base/text.cpp)
  add_sources(subdevsim_supervisor tools/supervisor)
  set_target_properties(subdevsim_supervisor PROPERTIES
    OUTPUT_NAME ${supervisor_program}
    RUNTIME_OUTPUT_DIRECTORY ${built_helpers})
  target_compile_options(subdevsim_supervisor PRIVATE -fno-sanitize=all)
  target_link_options(subdevsim_supervisor PRIVATE -fno-sanitize=all)
  target_link_libraries(subdevsim_supervisor PRIVATE PkgConfig::seccomp fmt::fmt Threads::Threads)
  add_dependencies(subdevsim_preload subdevsim_supervisor)
  install(TARGETS subdevsim_supervisor DESTINATION ${helper_destination})
endif()

if(CMAKE_SYSTEM_PROCESSOR STREQUAL aarch64)
  set(arm64_library ${preload_library})
  return()
endif()

set(arm64_library arm64/lib${preload_name}.so)
find_program(SUBDEVSIM_ARM64_COMPILER aarch64-linux-gnu-g++)
if(NOT SUBDEVSIM_ARM64_COMPILER)
  message(STATUS "Without g++-aarch64-linux-gnu, `subdevsim run --sysroot` is left out")
  return()
endif()

# The builder's flags are for another processor, so this library has flags of its own.
set(SUBDEVSIM_ARM64_FLAGS "-O2 -s" CACHE STRING "Flags to compile and link the arm64 library")
separate_arguments(arm64_flags UNIX_COMMAND "${SUBDEVSIM_ARM64_FLAGS}")

# CMake has one compiler for a language, so this is a command of our own. One unit keeps it quick.
get_target_property(sources subdevsim_interposers SOURCES)
list(TRANSFORM sources REPLACE "(.+)" "#include \"\\1\"\n")
string(JOIN "" includes ${sources})
set(unit ${PROJECT_BINARY_DIR}/arm64_preload.cpp)
file(CONFIGURE OUTPUT ${unit} CONTENT "${includes}" @ONLY)
file(MAKE_DIRECTORY ${built_helpers}/arm64)
add_custom_command(OUTPUT ${built_helpers}/${arm64_library}
  COMMAND ${SUBDEVSIM_ARM64_COMPILER} ${arm64_flags} -std=c++20 -I${PROJECT_SOURCE_DIR}
          ${preload_options} -Wall -Wextra -Wconversion -Wno-subobject-linkage
          -fPIC -fvisibility=hidden -fvisibility-inlines-hidden
          -MD -MF ${unit}.d ${standalone_source} ${unit}
          -shared ${preload_link_options} -lc -lgcc -o ${built_helpers}/${arm64_library}
  DEPENDS ${standalone_source} ${unit} DEPFILE ${unit}.d
  COMMENT "Building ${arm64_library}" VERBATIM)
add_custom_target(subdevsim_preload_arm64 DEPENDS ${built_helpers}/${arm64_library})
install(FILES ${built_helpers}/${arm64_library} DESTINATION ${helper_destination}/arm64)
