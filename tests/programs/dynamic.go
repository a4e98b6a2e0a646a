// With this file, the program is linked dynamically, and still makes its own system calls.
package main

//go:cgo_import_dynamic _ _ "libc.so.6"
