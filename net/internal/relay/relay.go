// Package relay is an SSH server that only forwards, from guests to the hosts that have dialled in.
//
// A host logs in with a listed key and asks for a remote forward, which registers it as NAME:PORT.
// A guest logs in as "guest", with no authentication, and opens a direct-tcpip channel to that
// address. What passes between them is their own TLS or SSH. The relay never listens or dials for
// either of them.
package relay

import (
	"context"
	"crypto/sha256"
	"encoding/base32"
	"errors"
	"log/slog"
	"net"
	"net/netip"
	"regexp"
	"strings"
	"time"

	"golang.org/x/crypto/ssh"
	"golang.org/x/time/rate"

	"tted/net/internal/gate"
)

// ErrUnlisted is what Config.Authorize returns for a key that it does not know.
var ErrUnlisted = errors.New("it is not listed")

// Grant is what a listed key may do.
type Grant struct {
	NoTouch   bool                                // A security key need not be touched.
	MayListen func(host string, port uint32) bool // It judges the address of a remote forward.
}

// Config says who may host, and how the relay identifies itself.
type Config struct {
	// HostKey returns the relay's key for one visitor's handshake.
	HostKey func(*gate.Visit) ssh.Signer
	// Authorize says whether a key may host from an address. It is asked at each attempt.
	Authorize func(key ssh.PublicKey, from netip.Addr) (Grant, error)
	Log       *slog.Logger
}

// limits are the relay's bounds, beyond those that package gate puts on handshakes.
type limits struct {
	hosts, hostsPerKey, hostsPerAddress int // These count registered addresses.
	guests, guestsPerAddress            int // These count connections.
	places, placesPerAddress            int // These count the channels to one host.
	channels                            int // This counts the channels of one guest's connection.
	backlog                             int // A guest is not read while this many of its bytes wait.

	idle      time.Duration // A connection may be neither a host nor a guest for this long.
	heartbeat time.Duration // A peer that is silent for this long is asked for a sign of life.
	dead      time.Duration // A peer that is silent for this long is dropped.
	probe     time.Duration // A host has this long to answer when its address is asked for.
	open      time.Duration // A host has this long to take a guest.
	stall     time.Duration // A guest is dropped if its data cannot move for this long.
}

var defaultLimits = limits{
	hosts: 4096, hostsPerKey: 1024, hostsPerAddress: 2048,
	guests: 8192, guestsPerAddress: 2048,
	places: 320, placesPerAddress: 64,
	channels: 16,
	backlog:  256 << 10,

	idle:      30 * time.Second,
	heartbeat: 15 * time.Second,
	dead:      60 * time.Second,
	probe:     2 * time.Second,
	open:      10 * time.Second,
	stall:     2 * time.Minute,
}

// Server is one relay.
type Server struct {
	config   Config
	limits   limits
	registry *registry
	refusals *rate.Limiter // It keeps strangers from filling the log.
}

// New returns a relay that is not yet serving.
func New(config Config) *Server { return newServer(config, defaultLimits) }

func newServer(config Config, l limits) *Server {
	return &Server{config: config, limits: l, registry: newRegistry(l), refusals: rate.NewLimiter(1, 60)}
}

// Serve relays until ctx ends. It then closes the listener and every connection.
func (s *Server) Serve(ctx context.Context, l net.Listener) {
	gate.Serve(ctx, l, s.serveVisit)
}

// logRefusal must not be given a user name or a destination, as either may be a misplaced invite.
func (s *Server) logRefusal(message string, args ...any) {
	if s.refusals.Allow() {
		s.config.Log.Info(message, args...)
	}
}

var namePattern = regexp.MustCompile(`^[a-z2-7]{26}\.tted$`)

// nameOf returns the name of a key's hosts, which holds 128 bits of the key's hash.
// Invites hold it, so it must never change.
func nameOf(key ssh.PublicKey) string {
	sum := sha256.Sum256(append([]byte("tted-relay 1\x00"), key.Marshal()...))
	return strings.ToLower(base32.StdEncoding.WithPadding(base32.NoPadding).EncodeToString(sum[:16])) + ".tted"
}
