# The plug-in, with the metadata by which pytest finds it on Python's path.
set(package ${python_destination}/pytest_subdevsim)
way_between(command_from_package ${package} ${command_path})
file(CONFIGURE OUTPUT command-path CONTENT "${command_from_package}\n" @ONLY)
install(DIRECTORY pytest_subdevsim DESTINATION ${python_destination}
  FILES_MATCHING PATTERN *.py PATTERN py.typed PATTERN __pycache__ EXCLUDE)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/command-path DESTINATION ${package})

configure_file(METADATA.in METADATA @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/METADATA entry_points.txt
  DESTINATION ${package}-${PROJECT_VERSION}.dist-info)
