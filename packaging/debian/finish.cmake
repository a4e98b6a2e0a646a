# CPack runs this on the staged files, for what Debian wants and a plain installation does not.
set(usr ${CPACK_TEMPORARY_DIRECTORY}/usr)
set(doc ${usr}/share/doc/subdevsim)
file(RENAME ${doc}/LICENSE ${doc}/copyright)
file(CREATE_LINK copyright ${doc}/LICENSE SYMBOLIC)  # the README links to it
file(COPY ${CMAKE_CURRENT_LIST_DIR}/changelog DESTINATION ${doc} NO_SOURCE_PERMISSIONS)
execute_process(COMMAND gzip -9n ${doc}/changelog ${usr}/share/man/man1/subdevsim.1
  COMMAND_ERROR_IS_FATAL ANY)

# This puts the plug-in on the path of Debian's Python, where pytest finds it.
file(WRITE ${usr}/lib/python3/dist-packages/subdevsim.pth "/usr/${CPACK_SUBDEVSIM_PYTHON}\n")

file(READ ${CMAKE_CURRENT_LIST_DIR}/lintian-overrides overrides)
file(WRITE ${usr}/share/lintian/overrides/subdevsim "${overrides}")

# CPack's own search for dependencies would fail on the arm64 library, whose libc is in the user's root.
file(WRITE ${CPACK_TOPLEVEL_DIRECTORY}/debian/control "")
file(MAKE_DIRECTORY ${CPACK_TEMPORARY_DIRECTORY}/DEBIAN)  # marks the top of the package
file(GLOB helpers LIST_DIRECTORIES false ${usr}/${CPACK_SUBDEVSIM_HELPERS}/*)
execute_process(
  COMMAND dpkg-shlibdeps -O ${usr}/${CPACK_SUBDEVSIM_COMMAND} ${helpers}
  WORKING_DIRECTORY ${CPACK_TOPLEVEL_DIRECTORY}
  OUTPUT_VARIABLE found OUTPUT_STRIP_TRAILING_WHITESPACE
  COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE_RECURSE ${CPACK_TEMPORARY_DIRECTORY}/DEBIAN)
string(REPLACE "shlibs:Depends=" "" CPACK_DEBIAN_PACKAGE_DEPENDS "${found}")
