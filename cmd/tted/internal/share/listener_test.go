package share

import (
	"errors"
	"io"
	"net"
	"testing"

	"tted/internal/testkit"
)

func TestWithdrawingToLoopbackKeepsThePortAndTheGuests(t *testing.T) {
	// A second loopback address stands for every interface, on which no test listens.
	socket, err := net.Listen("tcp", "127.0.0.2:0")
	if err != nil {
		t.Skip("this system has only one loopback address")
	}
	before := socket.Addr().String()
	_, port, _ := net.SplitHostPort(before)
	l := &listener{movable: true, port: port, current: socket}
	accepted, ended := make(chan net.Conn), make(chan error)
	go func() {
		for {
			conn, err := l.Accept()
			if err != nil {
				ended <- err
				return
			}
			accepted <- conn
		}
	}()
	guest := testkit.Must(net.Dial("tcp", before))
	defer guest.Close()
	served := <-accepted
	defer served.Close()

	testkit.Check(l.move(true))
	if conn, err := net.Dial("tcp", before); err == nil {
		_ = conn.Close()
		t.Error("it still listens where it did")
	}
	testkit.Check(testkit.Must(net.Dial("tcp", "127.0.0.1:"+port)).Close())
	testkit.Check((<-accepted).Close())
	testkit.Must(guest.Write([]byte("x")))
	testkit.Must(io.ReadFull(served, make([]byte, 1)))

	testkit.Check(l.Close())
	if err := <-ended; !errors.Is(err, net.ErrClosed) {
		t.Errorf("Accept ended with %v", err)
	}
}
