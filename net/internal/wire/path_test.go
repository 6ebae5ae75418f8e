package wire

import (
	"crypto/tls"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"tted/internal/testkit"
	"tted/net/internal/identity"
)

const (
	roundTrip  = 100 * time.Millisecond
	packetSize = 1400
)

// path is a simulated network between a guest and a host, the same in each direction.
type path struct {
	rate   int         // in bytes a second
	buffer int         // how many bytes it takes in ahead of that rate, as socket buffers do
	silent atomic.Bool // it drops everything, even the end of a connection
}

// carry moves the bytes of one direction.
func (p *path) carry(from, to net.Conn) {
	type packet struct {
		due  time.Time
		data []byte
	}
	buffered, flying := make(chan []byte, p.buffer/packetSize), make(chan packet, 1<<13)
	go func() {
		defer close(flying)
		for data := range buffered {
			if !p.silent.Load() {
				time.Sleep(time.Duration(len(data)) * time.Second / time.Duration(p.rate))
				flying <- packet{time.Now().Add(roundTrip / 2), data}
			}
		}
	}()
	go func() {
		for next := range flying {
			time.Sleep(time.Until(next.due))
			_, _ = to.Write(next.data)
		}
		if !p.silent.Load() {
			_ = to.Close()
		}
	}()
	defer close(buffered)
	for {
		data := make([]byte, packetSize)
		n, err := from.Read(data)
		if err != nil {
			return
		}
		buffered <- data[:n]
	}
}

// onPath runs a test on a simulated clock, so the times in it are not the machine's.
func onPath(t *testing.T, p *path, test func(t *testing.T, guest, host Conn)) {
	if !inOwnProcess(t) {
		return
	}
	key := testkit.Must(identity.LoadKey(filepath.Join(t.TempDir(), "key")))
	config := testkit.Must(identity.TLS(key, func(identity.Digest) error { return nil }))
	synctest.Test(t, func(t *testing.T) {
		near, a := net.Pipe()
		far, b := net.Pipe()
		go p.carry(a, b)
		go p.carry(b, a)
		client, server, accepted := tls.Client(near, config), tls.Server(far, config), make(chan Conn)
		go func() {
			testkit.Check(server.Handshake())
			accepted <- testkit.Must(Accept(server))
		}()
		testkit.Check(client.Handshake())
		guest, host := testkit.Must(Dial(client)), <-accepted
		test(t, guest, host)
		guest.Close()
		host.Close()
		time.Sleep(time.Hour) // for what is in flight
	})
}

// inOwnProcess reports whether this process was started for the calling test alone.
// If not, it runs the test in such a process, and takes over its result.
//
// yamux keeps its timers in one pool for the whole process. A timer belongs to the
// clock on which it was made, and the runtime aborts if it is used on another. So a
// test on a simulated clock cannot share a process with any other use of yamux.
func inOwnProcess(t *testing.T) bool {
	const variable = "TTED_TEST_ALONE"
	if os.Getenv(variable) == t.Name() {
		return true
	}
	t.Parallel()
	pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(t.Name()), "/", "$/^") + "$"
	child := exec.CommandContext(t.Context(), testkit.Must(os.Executable()), "-test.v", "-test.timeout=2m", "-test.run="+pattern)
	child.Env = append(os.Environ(), variable+"="+t.Name(), "GORACE=atexit_sleep_ms=0")
	out, err := child.CombinedOutput()
	if err != nil || !strings.Contains(string(out), "--- PASS: "+t.Name()+" ") {
		t.Errorf("%v\n%s", err, out)
	}
	return false
}
