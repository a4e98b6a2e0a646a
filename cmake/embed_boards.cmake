# Writes drivers/boards/*.yaml into a source file, whose path goes to `embedded_boards`.
file(GLOB board_files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/drivers/boards/*.yaml)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${board_files})

set(board_rows "")
foreach(board_file ${board_files})
  get_filename_component(board_name ${board_file} NAME_WE)
  file(READ ${board_file} board_text)
  string(APPEND board_rows "{\"${board_name}\", R\"yaml(${board_text})yaml\"},\n")
endforeach()

set(embedded_boards ${PROJECT_BINARY_DIR}/builtin_boards.cpp)
file(CONFIGURE OUTPUT ${embedded_boards} @ONLY CONTENT [=[
#include "drivers/catalog/builtin_boards.hpp"
std::span<const subdevsim::BuiltinBoard> subdevsim::builtin_boards() {
    static constexpr BuiltinBoard boards[] = {@board_rows@};
    return boards;
}
]=])
