# CPack runs this on the staged files, for what Debian wants and a plain installation does not.
set(share ${CPACK_TEMPORARY_DIRECTORY}/usr/share)
file(RENAME ${share}/doc/subdevsim/LICENSE ${share}/doc/subdevsim/copyright)
file(CREATE_LINK copyright ${share}/doc/subdevsim/LICENSE SYMBOLIC)  # the README links to it
execute_process(COMMAND gzip -9n ${share}/man/man1/subdevsim.1 COMMAND_ERROR_IS_FATAL ANY)

# CPack's own search for dependencies would fail on the arm64 library, whose libc is in the user's root.
set(usr ${CPACK_TEMPORARY_DIRECTORY}/usr)
file(WRITE ${CPACK_TOPLEVEL_DIRECTORY}/debian/control "")
file(MAKE_DIRECTORY ${CPACK_TEMPORARY_DIRECTORY}/DEBIAN)  # marks the top of the package
file(GLOB helpers LIST_DIRECTORIES false ${usr}/lib/subdevsim/*)
execute_process(
  COMMAND dpkg-shlibdeps -O ${usr}/bin/subdevsim ${helpers}
  WORKING_DIRECTORY ${CPACK_TOPLEVEL_DIRECTORY}
  OUTPUT_VARIABLE found OUTPUT_STRIP_TRAILING_WHITESPACE
  COMMAND_ERROR_IS_FATAL ANY)
file(REMOVE_RECURSE ${CPACK_TEMPORARY_DIRECTORY}/DEBIAN)
string(REPLACE "shlibs:Depends=" "" CPACK_DEBIAN_PACKAGE_DEPENDS "${found}")
