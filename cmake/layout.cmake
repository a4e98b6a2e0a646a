# Where the files go, in an installation and in the build folder.

# GNUInstallDirs would choose lib64 or a multiarch folder on some systems, unasked.
if(NOT DEFINED CMAKE_INSTALL_LIBDIR)
  set(CMAKE_INSTALL_LIBDIR lib CACHE PATH "Object code libraries (lib)")
endif()
include(GNUInstallDirs)
set(SUBDEVSIM_INSTALL_PYTHONDIR "" CACHE STRING
  "The folder for the pytest plug-in (DATADIR/subdevsim/python)")

# Sets `result` to the absolute path of a destination.
function(installed_path result destination)
  cmake_path(ABSOLUTE_PATH destination BASE_DIRECTORY "${CMAKE_INSTALL_PREFIX}" NORMALIZE)
  set(${result} "${destination}" PARENT_SCOPE)
endfunction()

# Sets `result` to the way from one destination to another. Installed files find each other only by
# such ways, so an installation can be moved.
function(way_between result from to)
  installed_path(from "${from}")
  installed_path(to "${to}")
  file(RELATIVE_PATH way "${from}" "${to}")
  set(${result} "${way}" PARENT_SCOPE)
endfunction()

# An absolute folder inside the prefix becomes relative, so that it follows `--install --prefix`.
set(folders BINDIR LIBDIR INCLUDEDIR DATAROOTDIR DATADIR DOCDIR MANDIR)
list(TRANSFORM folders PREPEND CMAKE_INSTALL_)
foreach(folder ${folders} SUBDEVSIM_INSTALL_PYTHONDIR)
  cmake_path(IS_PREFIX CMAKE_INSTALL_PREFIX "${${folder}}" NORMALIZE is_inside)
  if(is_inside)
    way_between(${folder} . "${${folder}}")
  endif()
endforeach()

set(command_destination ${CMAKE_INSTALL_BINDIR})
set(helper_destination ${CMAKE_INSTALL_LIBDIR}/subdevsim)  # the libraries and the supervisor
set(cmake_package_destination ${CMAKE_INSTALL_DATAROOTDIR}/cmake/subdevsim)
set(python_destination ${CMAKE_INSTALL_DATADIR}/subdevsim/python)
if(SUBDEVSIM_INSTALL_PYTHONDIR)
  set(python_destination ${SUBDEVSIM_INSTALL_PYTHONDIR})
endif()
way_between(helpers_from_command ${command_destination} ${helper_destination})

# The command takes that same way in the build folder. The build folder therefore mirrors the
# prefix, or the nearest folder above it that holds both destinations.
installed_path(command_path ${command_destination}/subdevsim)
installed_path(helper_path ${helper_destination})
installed_path(mirrored .)
while(TRUE)
  file(RELATIVE_PATH command_file "${mirrored}" "${command_path}")
  file(RELATIVE_PATH helper_folder "${mirrored}" "${helper_path}")
  if(NOT command_file MATCHES "^\\.\\./" AND NOT helper_folder MATCHES "^\\.\\./")
    break()
  endif()
  installed_path(mirrored "${mirrored}/..")
endwhile()
cmake_path(GET command_file PARENT_PATH command_folder)
