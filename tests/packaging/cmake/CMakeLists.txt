# A user's project, for check-cmake-package.
cmake_minimum_required(VERSION 3.18)
project(consumer C)
enable_testing()
find_package(subdevsim 0.1 REQUIRED)

# This one comes before its target.
subdevsim_add_test(NAME target BOARD webcam TRACE calls.jsonl COMMAND print_driver /dev/video0)
add_executable(print_driver print_driver.c)

subdevsim_add_test(NAME files BOARD vimc mine.yaml INTERCEPT library
  COMMAND sh -c "$0 /dev/video0; ls /dev/media1" $<TARGET_FILE:print_driver>)
subdevsim_add_test(NAME fault BOARD webcam FAULT ioctl=QUERYCAP,errno=EIO
  COMMAND print_driver /dev/video0)
subdevsim_add_test(NAME scene BOARD webcam SCENE pattern=ball light=25 CLOCK free
  COMMAND subdevsim::subdevsim status --json)
subdevsim_add_test(NAME options OPTIONS --unplugged COMMAND print_driver /dev/video0)
subdevsim_add_test(NAME words COMMAND printf "<%s>" "a b" "" "c;d" "]=]" "\${e}")
subdevsim_add_test(NAME folder WORKING_DIRECTORY ${PROJECT_SOURCE_DIR} COMMAND ls print_driver.c)

set_tests_properties(target PROPERTIES PASS_REGULAR_EXPRESSION "^uvcvideo\n")
set_tests_properties(files PROPERTIES PASS_REGULAR_EXPRESSION "^vimc\n/dev/media1\n")
set_tests_properties(fault PROPERTIES PASS_REGULAR_EXPRESSION "Input/output error")
set_tests_properties(scene PROPERTIES PASS_REGULAR_EXPRESSION "\"ball\".*\"light\": *25")
set_tests_properties(options PROPERTIES PASS_REGULAR_EXPRESSION "No such file")
set_tests_properties(words PROPERTIES PASS_REGULAR_EXPRESSION "^<a b><><c.d><.=.><[$]{e}>")
