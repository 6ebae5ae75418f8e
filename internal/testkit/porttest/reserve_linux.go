package porttest

import (
	"fmt"
	"syscall"
	"testing"

	"tted/internal/testkit"
)

// Reserve returns a loopback address that the system gives to nobody else until the test ends.
// Any process can listen there by naming it. While none does, connections are refused.
func Reserve(tb testing.TB) string {
	// Linux lets a listener share its port with a socket that is bound but does not listen, if both
	// have SO_REUSEADDR, as Go's listeners do. It passes over that port when it picks a free one.
	socket := testkit.Must(syscall.Socket(syscall.AF_INET, syscall.SOCK_STREAM|syscall.SOCK_CLOEXEC, 0))
	tb.Cleanup(func() { _ = syscall.Close(socket) })
	testkit.Check(syscall.SetsockoptInt(socket, syscall.SOL_SOCKET, syscall.SO_REUSEADDR, 1))
	testkit.Check(syscall.Bind(socket, &syscall.SockaddrInet4{Addr: [4]byte{127, 0, 0, 1}}))
	bound := testkit.Must(syscall.Getsockname(socket)).(*syscall.SockaddrInet4)
	return fmt.Sprint("127.0.0.1:", bound.Port)
}
