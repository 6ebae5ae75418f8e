package sshd

import (
	"net"
	"strings"
	"testing"

	"tted/internal/testkit"
	"tted/net/host"
)

// through returns the door as it is reached on another listener.
func (d door) through(l net.Listener) door {
	done := make(chan struct{})
	go func() { d.server.Serve(d.Context(), l); close(done) }()
	d.Cleanup(func() { <-done })
	d.addr = l.Addr().String()
	return d
}

func TestFromAdmitsNoForwardedGuest(t *testing.T) {
	loopback := func() net.Listener { return testkit.Must(net.Listen("tcp", "127.0.0.1:0")) }
	for _, from := range []string{"", "127.0.0.1", "127.0.0.0/8", "0.0.0.0/0,::/0", "*", "!192.0.2.1,*"} {
		key, line := newKey()
		if from != "" {
			line = `from="` + from + `" ` + line
		}
		d := newDoor(t, line)
		if _, err := d.dial("kim", key); err != nil {
			t.Errorf("from=%q, directly: %v", from, err)
		}
		for _, l := range []net.Listener{testkit.Must(d.host.ShareForwarded(loopback())), host.Tunnelled(loopback())} {
			if _, err := d.through(l).dial("kim", key); (err == nil) != (from == "") {
				t.Errorf("from=%q, through %T: %v", from, l, err)
			}
		}
	}
}

func TestPublicKeyIsAKnownHostsEntry(t *testing.T) {
	if got := strings.Split(newDoor(t, "").server.PublicKey(), " "); len(got) != 2 || got[0] != "ssh-ed25519" || len(got[1]) != 68 {
		t.Errorf("got %q", got)
	}
}
