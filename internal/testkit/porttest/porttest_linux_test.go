package porttest

import (
	"errors"
	"net"
	"net/netip"
	"syscall"
	"testing"
	"time"

	"tted/internal/testkit"
)

func TestAPortStaysReservedBetweenItsListeners(t *testing.T) {
	first := Listen(t, "")
	address := first.Addr().String()
	testkit.Check(first.Close())

	if _, err := net.Dial("tcp", address); !errors.Is(err, syscall.ECONNREFUSED) {
		t.Errorf("connecting with no listener gave %v", err)
	}
	// A socket without SO_REUSEADDR can have only a port to which nothing is bound.
	socket := testkit.Must(syscall.Socket(syscall.AF_INET, syscall.SOCK_STREAM, 0))
	defer syscall.Close(socket)
	parsed := netip.MustParseAddrPort(address)
	err := syscall.Bind(socket, &syscall.SockaddrInet4{Addr: parsed.Addr().As4(), Port: int(parsed.Port())})
	if !errors.Is(err, syscall.EADDRINUSE) {
		t.Errorf("taking the port gave %v", err)
	}
	testkit.Check(Listen(t, address).Close())
}

func TestListenWaitsForACopyOfTheLastListener(t *testing.T) {
	first := Listen(t, "")
	copied := testkit.Must(first.(*net.TCPListener).File())
	testkit.Check(first.Close())
	time.AfterFunc(20*time.Millisecond, func() { _ = copied.Close() })
	second := Listen(t, first.Addr().String())
	defer second.Close()
	if second.Addr().String() != first.Addr().String() {
		t.Errorf("it listens at %v, not at %v", second.Addr(), first.Addr())
	}
}
