# Writes the boards, models and profiles into a source file, whose path goes to `embedded_boards`.
function(embed_rows folder result)
  file(GLOB files CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${folder}/*.yaml)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${files})
  set(rows "")
  foreach(file ${files})
    get_filename_component(name ${file} NAME_WE)
    file(READ ${file} text)
    string(APPEND rows "{\"${name}\", R\"yaml(${text})yaml\"},\n")
  endforeach()
  set(${result} "${rows}" PARENT_SCOPE)
endfunction()

embed_rows(drivers/boards board_rows)
embed_rows(drivers/models model_rows)
embed_rows(drivers/profiles profile_rows)
embed_rows(drivers/profiles/simulated simulation_rows)

set(embedded_boards ${PROJECT_BINARY_DIR}/builtin_boards.cpp)
file(CONFIGURE OUTPUT ${embedded_boards} @ONLY CONTENT [=[
#include "drivers/catalog/builtin_boards.hpp"
std::span<const subdevsim::BuiltinBoard> subdevsim::builtin_boards() {
    static constexpr BuiltinBoard boards[] = {@board_rows@};
    return boards;
}
std::span<const subdevsim::BuiltinModel> subdevsim::builtin_models() {
    static constexpr BuiltinModel models[] = {@model_rows@};
    return models;
}
std::span<const subdevsim::BuiltinProfile> subdevsim::builtin_profiles() {
    static const std::initializer_list<BuiltinProfile> profiles = {@profile_rows@};
    return profiles;
}
std::span<const subdevsim::BuiltinProfile> subdevsim::builtin_simulations() {
    static constexpr BuiltinProfile profiles[] = {@simulation_rows@};
    return profiles;
}
]=])
