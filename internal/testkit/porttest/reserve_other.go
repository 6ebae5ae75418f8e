//go:build !linux

package porttest

import (
	"net"
	"testing"

	"tted/internal/testkit"
)

// Reserve returns a loopback address that is free now. Only on Linux is it also kept from others.
func Reserve(testing.TB) string {
	listener := testkit.Must(net.Listen("tcp", "127.0.0.1:0"))
	testkit.Check(listener.Close())
	return listener.Addr().String()
}
