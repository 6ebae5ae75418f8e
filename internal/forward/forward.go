// Package forward owns a host's reverse forward. It logs in to an sshd or a relay with the
// user's own ssh, has that machine pass guests on to a local address, and keeps it so.
package forward

import (
	"context"
	"errors"
	"math/rand/v2"
	"net"
	"strconv"
	"sync"
	"time"

	"tted/internal/openssh"
)

// Loopback is where an sshd listens for guests. It is not "localhost", because sshd calls
// that a success if it gets either of two addresses, and guests might go to the other.
const Loopback = "127.0.0.1"

// RelayUser is the name under which a relay lets guests in.
const RelayUser = "guest"

// RelaySuffix ends the name of every host at a relay.
const RelaySuffix = ".tted"

// Waits between attempts. They double.
const (
	firstWait       = 250 * time.Millisecond
	lastWait        = 8 * time.Second
	lastRefusedWait = 5 * time.Minute // Servers ban those who fail to log in often.
)

// Machine is an sshd or a relay.
type Machine = openssh.Machine

// ParseMachine reads ssh://[user@]machine[:port].
func ParseMachine(text string) (Machine, error) { return openssh.ParseMachine(text) }

// Options says what to forward.
type Options struct {
	Machine Machine
	Port    int    // Port comes from PortFor. While it is taken, another of its Ports is used.
	Local   string // Local is the host:port to which guests are passed.
	Prompt  bool   // Prompt lets the first attempt ask on the terminal. Later ones never do.

	// OnChange, if set, hears each new state, the first too, on the forward's own
	// goroutine. It must not block, nor call Stop.
	OnChange func(State)
}

// State says whether guests can come in, and how.
type State struct {
	Up  bool
	Err error // Err says why it is down and what to do. It is safe to print, and nil during the first attempt.

	// While it is down, these stay as they last were.
	Host   string // Host is what guests ask the machine for: Loopback, or a name at a relay.
	Port   int
	Relay  bool // Relay reports that guests need no account, and log in as RelayUser.
	Public bool // Public reports that the sshd has GatewayPorts yes, so the port is open to its whole network.
}

// Address returns the host and port as guests write them after the machine.
func (s State) Address() string { return net.JoinHostPort(s.Host, strconv.Itoa(s.Port)) }

// Forward is a reverse forward that is being kept up. Any goroutine may use it.
type Forward struct {
	opts    Options
	stop    context.CancelFunc
	done    chan struct{}
	settled chan struct{} // It is closed once the first attempt has a result.

	mu    sync.Mutex
	state State
}

// Start returns at once. The forward is tried until Stop, even if the first attempt fails.
func Start(opts Options) *Forward {
	ctx, stop := context.WithCancel(context.Background())
	f := &Forward{opts: opts, stop: stop, done: make(chan struct{}), settled: make(chan struct{})}
	go f.run(ctx)
	return f
}

// Wait waits until the first attempt has a result, and returns the state and its Err.
// After that, ssh no longer uses the terminal.
func (f *Forward) Wait(ctx context.Context) (State, error) {
	select {
	case <-f.settled:
		state := f.State()
		return state, state.Err
	case <-f.done:
		return State{}, errors.New("the forward has been stopped")
	case <-ctx.Done():
		return State{}, context.Cause(ctx)
	}
}

// State returns the present state.
func (f *Forward) State() State {
	f.mu.Lock()
	defer f.mu.Unlock()
	return f.state
}

// Stop ends the forward and its ssh. OnChange is not called once it has returned.
func (f *Forward) Stop() {
	f.stop()
	<-f.done
}

func (f *Forward) run(ctx context.Context) {
	defer close(f.done)
	wait := firstWait
	for prompt := f.opts.Prompt; ; prompt = false {
		var upSince time.Time
		failure := attempt(ctx, f.opts, prompt, func(up State) {
			if upSince.IsZero() {
				upSince = time.Now()
			}
			f.set(up)
		})
		if ctx.Err() != nil {
			return
		}
		down := f.State()
		down.Up, down.Err = false, failure
		f.set(down)
		if !upSince.IsZero() && (time.Since(upSince) > lastWait || wait > lastWait) {
			wait = firstWait
		}
		wait = nextWait(wait, failure)
		select {
		case <-time.After(wait/2 + rand.N(wait/2)):
		case <-ctx.Done():
			return
		}
	}
}

func nextWait(wait time.Duration, failure *openssh.Failure) time.Duration {
	if failure.IsFailedLogin() {
		return min(max(2*wait, lastWait), lastRefusedWait)
	}
	return min(2*wait, lastWait)
}

// set announces a state, unless it is no news.
func (f *Forward) set(state State) {
	f.mu.Lock()
	old := f.state
	f.state = state
	f.mu.Unlock()
	if old.Err != nil && state.Err != nil && old.Err.Error() == state.Err.Error() {
		return
	}
	if f.opts.OnChange != nil {
		f.opts.OnChange(state)
	}
	if old == (State{}) {
		close(f.settled)
	}
}
