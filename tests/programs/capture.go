// A Go client. It finds its camera in sysfs, and writes three frames to standard output.
//
//	capture epoll    takes them by MMAP, with an epoll set of its own
//	capture poller   takes them by MMAP, with the runtime's poller
//	capture read     reads them from an os.File
//	capture stalled  prints what a read gives when its deadline passes before any frame
package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"time"
	"unsafe"
)

const (
	reqbufs      = 0xc0145608
	qbuf         = 0xc058560f
	dqbuf        = 0xc0585611
	streamon     = 0x40045612
	videoCapture = 1
	memoryMmap   = 1
	bufferCount  = 2
	frameCount   = 3
	frameSize    = 64 * 48 * 3
	cookie       = 0x5eed
)

type v4l2Buffer struct {
	index, kind, bytesused uint32
	_                      [12]uint32
	memory                 uint32
	offset                 int64
	length                 uint32
	_                      [3]uint32
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}

func ioctl[T any](fd int, request uintptr, argument *T) error {
	_, _, errno := syscall.Syscall(syscall.SYS_IOCTL, uintptr(fd), request,
		uintptr(unsafe.Pointer(argument)))
	if errno != 0 {
		return errno
	}
	return nil
}

type camera struct {
	fd     int
	memory [bufferCount][]byte
}

// The stream starts before anything polls the node. With no buffers a poll would start it for
// read(), and until STREAMON it reports an error.
func startCamera(path string) (c camera) {
	c.fd = must(syscall.Open(path, syscall.O_RDWR|syscall.O_NONBLOCK, 0))
	request := [5]uint32{bufferCount, videoCapture, memoryMmap}
	check(ioctl(c.fd, reqbufs, &request))
	buffer := v4l2Buffer{kind: videoCapture, memory: memoryMmap}
	for i := range c.memory {
		buffer.index = uint32(i)
		check(ioctl(c.fd, qbuf, &buffer))
		c.memory[i] = must(syscall.Mmap(c.fd, buffer.offset, int(buffer.length),
			syscall.PROT_READ, syscall.MAP_SHARED))
	}
	check(ioctl(c.fd, streamon, &buffer.kind))
	return c
}

// It returns false if no frame is ready.
func (c camera) copyFrame() bool {
	buffer := v4l2Buffer{kind: videoCapture, memory: memoryMmap}
	err := ioctl(c.fd, dqbuf, &buffer)
	if err == syscall.EAGAIN {
		return false
	}
	check(err)
	must(os.Stdout.Write(c.memory[buffer.index][:buffer.bytesused]))
	check(ioctl(c.fd, qbuf, &buffer))
	return true
}

func (c camera) streamWithEpoll() {
	set := must(syscall.EpollCreate1(0))
	wanted := syscall.EpollEvent{Events: syscall.EPOLLIN, Fd: cookie}
	check(syscall.EpollCtl(set, syscall.EPOLL_CTL_ADD, c.fd, &wanted))
	for copied := 0; copied < frameCount; {
		events := make([]syscall.EpollEvent, 1)
		_, err := syscall.EpollWait(set, events, -1)
		if err == syscall.EINTR { // The runtime sends itself signals.
			continue
		}
		if err != nil || events[0] != wanted || !c.copyFrame() {
			panic(fmt.Sprint("epoll gave ", events[0], err))
		}
		copied++
	}
}

func (c camera) streamWithPoller() {
	raw := must(withDeadline(os.NewFile(uintptr(c.fd), "camera"), time.Minute).SyscallConn())
	for i := 0; i < frameCount; i++ {
		check(raw.Read(func(uintptr) bool { return c.copyFrame() }))
	}
}

// Setting a deadline fails unless the runtime's poller has accepted the file.
func withDeadline(file *os.File, patience time.Duration) *os.File {
	check(file.SetReadDeadline(time.Now().Add(patience)))
	return file
}

func main() {
	path := "/dev/" + filepath.Base(must(filepath.Glob("/sys/class/video4linux/video*"))[0])
	switch os.Args[1] {
	case "epoll":
		startCamera(path).streamWithEpoll()
	case "poller":
		startCamera(path).streamWithPoller()
	case "read":
		must(io.CopyN(os.Stdout, withDeadline(must(os.Open(path)), time.Minute), frameCount*frameSize))
	case "stalled":
		_, err := withDeadline(must(os.Open(path)), 50*time.Millisecond).Read(make([]byte, frameSize))
		fmt.Println(err)
	}
}
