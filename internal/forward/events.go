package forward

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"

	"tted/internal/openssh"
	"tted/internal/wake"
)

var relayBanner = regexp.MustCompile(`^tted-relay 1 ([a-z0-9-]{1,63}` + regexp.QuoteMeta(RelaySuffix) + `)$`)

// events is what one ssh has told. Where the system allows, its log comes apart from its
// standard error, so that a banner cannot pass for ssh's own words.
type events struct {
	log, stderr openssh.Log
	port        int // If this is not 0, the answers for other ports are for the user's own forwards.

	loggedIn         chan struct{}
	granted, refused chan struct{} // The machine has answered the request for a forward.
	probed           chan struct{} // A connection has come through the forward, or the key may make none.
	named            chan struct{}

	name                 atomic.Pointer[string] // It is from the last banner, as a jump host's comes first.
	keyRefusal           atomic.Pointer[string] // A relay lists the key, and has said why its line does not apply.
	probing              atomic.Int64           // This is the port of the last probe. Guests at another say nothing about it.
	isRelay              atomic.Bool
	public               atomic.Bool
	disabled, restricted atomic.Bool // The sshd has said that it allows no forward, or not that one.
}

func newEvents(port int) *events {
	e := &events{port: port}
	for _, signal := range []*chan struct{}{&e.loggedIn, &e.granted, &e.refused, &e.probed, &e.named} {
		*signal = make(chan struct{}, 1)
	}
	e.log.OnLine, e.stderr.OnLine = e.onLog, e.onStderr
	return e
}

func (e *events) onStderr(line string) {
	if match := relayBanner.FindStringSubmatch(line); match != nil {
		e.name.Store(&match[1])
		wake.Raise(e.named)
	}
	if reason, ok := strings.CutPrefix(line, "tted relay: the key "); ok {
		e.keyRefusal.Store(new("the key " + reason))
	}
	if len(logArgs) == 0 {
		e.onLog(line)
	}
}

func (e *events) onLog(line string) {
	debug, _ := strings.CutPrefix(line, "debug1: ")
	switch {
	case openssh.IsLoggedIn(line):
		wake.Raise(e.loggedIn)
	case strings.HasPrefix(debug, "Remote protocol version "):
		e.isRelay.Store(strings.HasSuffix(debug, "remote software version tted-relay"))
	case debug == "Remote: Server has disabled port forwarding.":
		e.disabled.Store(true)
	case debug == "Remote: port forwarding refused":
		e.restricted.Store(true)
	case strings.HasPrefix(debug, "Remote: Forwarding listen address") && strings.HasSuffix(debug, "GatewayPorts"):
		e.public.Store(true)
	case e.isAnswer(debug, "success"):
		wake.Raise(e.granted)
	case e.isAnswer(debug, "failure"):
		wake.Raise(e.refused)
	case strings.HasPrefix(debug, fmt.Sprintf("client_request_forwarded_tcpip: listen %s port %d,", Loopback, e.probing.Load())), strings.Contains(line, "open failed: administratively prohibited"):
		wake.Raise(e.probed)
	}
}

// isAnswer reports whether a line of the log gives some answer to the request for our forward.
func (e *events) isAnswer(line, answer string) bool {
	if e.port == 0 {
		return strings.HasPrefix(line, "mux_confirm_remote_forward: "+answer+" for: listen ")
	}
	return strings.HasPrefix(line, "remote forward "+answer+" for: listen "+Loopback+":"+strconv.Itoa(e.port)+",")
}

// complaints returns the lines that may explain a failed login. Standard error has the
// banner and what the ssh for a jump host said, so it does not count if the log
// itself says that the login was refused.
func (e *events) complaints() []string {
	own := e.log.Complaints()
	if openssh.Explain(Machine{}, own, false).IsFailedLogin() {
		return own
	}
	return append(own, e.stderr.Complaints()...)
}
