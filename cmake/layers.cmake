# A target's sources are all the .cpp files of its folders.
function(add_sources target)
  foreach(folder ${ARGN})
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
    target_sources(${target} PRIVATE ${sources})
    string(MAKE_C_IDENTIFIER ${folder} group)
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)  # if CMAKE_UNITY_BUILD is on
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion
    # GCC takes the sources that a unit includes for headers.
    $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
endfunction()

# All headers share one root, so the compiler would let any layer include any other.
function(check_includes folder allowed_folders)
  file(GLOB files ${folder}/*.cpp ${folder}/*.hpp)
  foreach(file ${files})
    file(STRINGS ${file} includes REGEX "^#include \"")
    foreach(line ${includes})
      string(REGEX REPLACE "^#include \"(.*)/[^/]*\".*" "\\1" included ${line})
      if(NOT included IN_LIST allowed_folders)
        message(SEND_ERROR "${file}: its layer does not use ${included}: ${line}")
      endif()
    endforeach()
  endforeach()
endfunction()

# add_layer(NAME [PIXEL_LOOPS] FOLDERS folder... [USES layer...] [LIBRARIES library...])
# Makes the static library subdevsim_NAME.
function(add_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 layer PIXEL_LOOPS "" "FOLDERS;USES;LIBRARIES")
  set(target subdevsim_${name})
  add_library(${target} STATIC)
  add_sources(${target} ${layer_FOLDERS})
  target_link_libraries(${target} PUBLIC ${layer_LIBRARIES})
  if(layer_PIXEL_LOOPS)
    # What pixel loops need of -O3, without overriding the builder's level.
    target_compile_options(${target} PRIVATE -ftree-vectorize
      "$<$<CXX_COMPILER_ID:GNU>:-fvect-cost-model=dynamic;-fpeel-loops;-funswitch-loops>")
  endif()

  set(allowed_folders ${layer_FOLDERS})
  foreach(used ${layer_USES})
    get_target_property(folders subdevsim_${used} LAYER_FOLDERS)
    list(APPEND allowed_folders ${folders})
    target_link_libraries(${target} PUBLIC subdevsim_${used})
  endforeach()
  list(REMOVE_DUPLICATES allowed_folders)
  set_target_properties(${target} PROPERTIES LAYER_FOLDERS "${allowed_folders}")
  foreach(folder ${layer_FOLDERS})
    check_includes(${folder} "${allowed_folders}")
  endforeach()
endfunction()
