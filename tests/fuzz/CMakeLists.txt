add_library(fuzz_targets STATIC)
add_sources(fuzz_targets .)
set_target_properties(fuzz_targets PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(fuzz_targets PUBLIC subdevsim_engine)
target_compile_definitions(fuzz_targets PRIVATE TEST_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  TEST_BUILD_DIR="${PROJECT_BINARY_DIR}")

# The preloaded library, for `paths` to load. Its calls to itself must not go to libc.
add_library(fuzz_library MODULE $<TARGET_OBJECTS:subdevsim_interposers>)
target_link_options(fuzz_library PRIVATE -fno-sanitize=all LINKER:-Bsymbolic)
add_dependencies(fuzz_targets fuzz_library)

add_executable(fuzz_seeded seeded/main.cpp)
target_link_libraries(fuzz_seeded PRIVATE fuzz_targets)
foreach(run "ioctls;400" "wire;400" "board;4000" "dump;4000"
            "params;600" "scenes;400" "footage;2000" "edid;2000" "paths;400")
  list(GET run 0 target)
  add_test(NAME fuzz-${target} COMMAND fuzz_seeded ${run})
  set_tests_properties(fuzz-${target} PROPERTIES TIMEOUT 600)
endforeach()

# For `tools/dev fuzz`, which builds with clang.
target_compile_options(fuzz_targets PRIVATE "$<$<CONFIG:Fuzz>:-O1;-g1>")
target_compile_options(subdevsim_interposers PRIVATE
  "$<$<CONFIG:Fuzz>:-fsanitize=address,undefined,fuzzer-no-link;-fno-sanitize=function>")
add_executable(fuzzer EXCLUDE_FROM_ALL libfuzzer/main.cpp)
target_link_libraries(fuzzer PRIVATE fuzz_targets)
target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
