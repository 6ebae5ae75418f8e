// Package porttest owns loopback ports for tests that stop a server and start another at its address.
//
// Such a port can be in use for two reasons. The system may have given it to someone else
// meanwhile, which Reserve prevents. Or a child process that another test is starting may still
// have a copy of the closed listener, which Listen waits out.
package porttest

import (
	"errors"
	"net"
	"syscall"
	"testing"
	"time"
)

// Listen listens at an address as soon as that is free. For an empty address, it reserves a new one.
func Listen(tb testing.TB, address string) net.Listener {
	tb.Helper()
	if address == "" {
		address = Reserve(tb)
	}
	deadline := time.Now().Add(10 * time.Second)
	for {
		listener, err := net.Listen("tcp", address)
		if err == nil {
			return listener
		}
		if !errors.Is(err, syscall.EADDRINUSE) || time.Now().After(deadline) {
			tb.Fatal(err)
		}
		time.Sleep(2 * time.Millisecond)
	}
}
