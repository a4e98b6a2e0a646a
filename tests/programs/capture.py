"""Writes three frames to standard output, with functions from a handle of libc."""
import ctypes
import os
import sys

FRAME_SIZE = 64 * 48 * 3
VIDIOC_QUERYCAP = 0x80685600

libc = ctypes.CDLL("libc.so.6", use_errno=True)
assert libc.strlen(b"libc's own") == 10
fd = libc.open(b"/dev/video0", os.O_RDWR)
assert fd >= 0, os.strerror(ctypes.get_errno())
memory = ctypes.create_string_buffer(FRAME_SIZE)
assert libc.ioctl(fd, ctypes.c_ulong(VIDIOC_QUERYCAP), memory) == 0
assert memory.value == b"subdevsim"
for _ in range(3):
    assert libc.read(fd, memory, FRAME_SIZE) == FRAME_SIZE
    sys.stdout.buffer.write(memory.raw)
