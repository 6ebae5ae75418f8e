// Package share owns the ways into a host: what listens where, the forward through
// another machine, and the invites that follow from them.
package share

import (
	"cmp"
	"context"
	"log/slog"
	"net"
	"net/netip"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"tted/internal/disk/home"
	"tted/internal/session"
	"tted/internal/wake"
	"tted/net/host"
	"tted/net/sshd"
)

// Options says how guests may reach a host.
type Options struct {
	// Listen and SSH are complete addresses to listen at. Listen has a default, and SSH may be left out.
	Listen, SSH    string
	AuthorizedKeys string
	// Via is a machine for guests to come through, and Advertise is an address for the invites.
	Via, Advertise string
	// ConfiguredVia is the machine to suggest if none has worked yet.
	ConfiguredVia string
	// Headless reports that nobody sees F2. Plain ssh is then let in only if SSH is set.
	Headless bool
	// Editor runs for each guest on plain ssh.
	Editor sshd.ProjectEditor
	Dirs   home.Dirs
	Log    *slog.Logger // The default is none.
}

// Sharing is the ways into one host. Its methods are safe to call from any goroutine.
type Sharing struct {
	host    *host.Host
	hostKey string
	opts    Options
	// The listener for ssh is nil without Options.SSH.
	listener, sshListener *listener
	sshServer             func() (*sshd.Server, error) // It makes the server once.
	sshFingerprint        string
	forwardedListener     func() (forwardedListener, error) // It listens once.

	// The editors of guests on plain ssh end before the host closes, and the forward after it.
	editors, forwards *group
	changed           chan struct{}
	forwarded         atomic.Bool // Someone has come through the forward.

	mu        sync.Mutex
	address   namedAddress // The invites hold this one for a listener that is on every interface.
	via       *via         // It is nil while guests come directly.
	latestVia *via         // It is the one that was started last, which may still be stopping.
	lastVia   string
	// These follow from the fields above. They are kept, as each frame asks for them.
	route      route
	reach      session.Reach
	edit, view string
	invites    []session.Invite
}

// Start shares a host, and listens. With Options.Via, Connect must follow.
func Start(h *host.Host, opts Options) (*Sharing, error) {
	opts.Log = cmp.Or(opts.Log, slog.New(slog.DiscardHandler))
	s := &Sharing{host: h, opts: opts, changed: make(chan struct{}, 1), lastVia: loadLastVia(opts.Dirs)}
	s.editors, s.forwards = newGroup(), newGroup()
	s.forwardedListener = sync.OnceValues(s.listenForwarded)
	s.sshServer = sync.OnceValues(func() (*sshd.Server, error) {
		return sshd.NewProject(h, opts.Editor, sshd.Options{
			ConfigDir: opts.Dirs.ConfigDir, StateDir: opts.Dirs.StateDir, AuthorizedKeys: opts.AuthorizedKeys, Log: opts.Log,
		})
	})
	if err := s.listen(); err != nil {
		s.StopEditors()
		return nil, err
	}
	s.hostKey = h.Invites().Fingerprint
	s.address = bestAddress(os.Getenv("SSH_CONNECTION"), interfaceAddresses())
	s.update(func() {})
	return s, nil
}

func (s *Sharing) listen() (err error) {
	local := s.opts.Via != ""
	s.listener, err = listen(s.opts.Listen, "--listen", s.opts.Listen == "", local)
	if err != nil {
		return err
	}
	if err := s.host.Share(s.throughTunnel(s.listener)); err != nil {
		_ = s.listener.Close()
		return err
	}
	if s.opts.SSH == "" {
		return nil
	}
	server, err := s.sshServer()
	if err != nil {
		return err
	}
	s.sshListener, err = listen(s.opts.SSH, "--ssh", namesOnlyPort(s.opts.SSH), local)
	if err != nil {
		return err
	}
	s.sshFingerprint = server.Fingerprint()
	s.editors.start(func(ctx context.Context) { server.Serve(ctx, s.throughTunnel(s.sshListener)) })
	return nil
}

// throughTunnel marks a listener that a tunnel may lead to, whose guests all seem to be on this machine.
func (s *Sharing) throughTunnel(l net.Listener) net.Listener {
	if s.opts.Advertise == "" {
		return l
	}
	return host.Tunnelled(l)
}

// StopEditors ends the editors of guests on plain ssh. It must come before the host is
// closed. A nil Sharing has none.
func (s *Sharing) StopEditors() {
	if s != nil {
		s.editors.stop()
	}
}

// Close ends the forward. It comes after the host is closed, since the host tells its guests
// through the forward that it has quit. A nil Sharing has none.
func (s *Sharing) Close() {
	if s == nil {
		return
	}
	if s.forwarded.Load() && s.Reach().Up {
		time.Sleep(flushTime)
	}
	s.forwards.stop()
}

// flushTime lets ssh pass on the host's last words. It has no way to say when it has.
const flushTime = 150 * time.Millisecond

// SSHFingerprint returns that of the host's key for plain ssh. It is empty without Options.SSH.
func (s *Sharing) SSHFingerprint() string { return s.sshFingerprint }

// Changed delivers a value after the invites or their reach have changed.
func (s *Sharing) Changed() <-chan struct{} { return s.changed }

// update makes a change under the lock, and works out what follows from it.
func (s *Sharing) update(change func()) {
	s.mu.Lock()
	defer s.mu.Unlock()
	change()
	s.route, s.reach = s.directRoute()
	s.reach.LastVia = cmp.Or(s.lastVia, s.opts.ConfiguredVia)
	if s.via != nil {
		s.via.describe(&s.route, &s.reach)
		if s.opts.Via == "" && s.listener.movable && s.reach.Up {
			s.reach.Remarks = append(s.reach.Remarks, "Guests who came directly stay, but need one of these to come back.")
		}
	}
	s.invites = nil
	wake.Raise(s.changed)
}

// addressOf returns a listener's address as a guest would write it.
func (s *Sharing) addressOf(l *listener) namedAddress {
	if ip := l.ip(); !ip.IsUnspecified() {
		return named(ip, interfaceAddresses())
	}
	return s.address
}

// directRoute returns the route of guests who come through no machine in the middle.
func (s *Sharing) directRoute() (route, session.Reach) {
	at := s.addressOf(s.listener)
	r := route{target: cmp.Or(s.opts.Advertise, net.JoinHostPort(at.host(), s.listener.port))}
	reach := session.Reach{Summary: at.summary()}
	if s.opts.Advertise != "" {
		reach.Summary = "These invites lead to " + s.opts.Advertise
	}
	if s.sshListener == nil {
		return r, reach
	}
	sshAt := s.addressOf(s.sshListener)
	r.sshOptions, r.sshHost, r.sshFingerprint = "-p "+s.sshListener.port, sshAt.host(), s.sshFingerprint
	if s.opts.Advertise != "" || sshAt.scope() != at.scope() {
		reach.Remarks = []string{"The ssh invites have an address for " + sshAt.reach() + "."}
	}
	return r, reach
}

// Reach says who can use the invites.
func (s *Sharing) Reach() session.Reach {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.reach
}

// Addresses returns the other addresses of this machine at which guests could reach the host.
func (s *Sharing) Addresses() (others []session.Address) {
	if s.opts.Advertise != "" || !s.listener.ip().IsUnspecified() {
		return nil
	}
	all := usefulAddresses(interfaceAddresses())
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, a := range all {
		if a.ip != s.address.ip {
			others = append(others, session.Address{Host: a.host(), Reach: a.reach()})
		}
	}
	return others
}

// UseAddress puts one of Addresses in the invites.
func (s *Sharing) UseAddress(a session.Address) {
	if ip, err := netip.ParseAddr(a.Host); err == nil {
		s.update(func() { s.address = named(ip, interfaceAddresses()) })
	}
}

// Describe fills in how others join, given the invites' tokens.
func (s *Sharing) Describe(status *session.Status, edit, view string) {
	status.HostKey = s.hostKey
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.invites == nil || s.edit != edit || s.view != view {
		s.edit, s.view, s.invites = edit, view, s.route.invites(edit, view)
	}
	status.Join, status.Invites = "tted --join "+s.route.target, s.invites
}

// Lines returns what a headless host prints. Scripts rely on it.
func (s *Sharing) Lines() string {
	s.mu.Lock()
	address := net.JoinHostPort(s.addressOf(s.listener).host(), s.listener.port)
	s.mu.Unlock()
	return "address: " + address + "\n" + strings.Join(s.inviteLines(), "\n") + "\nready\n"
}

func (s *Sharing) inviteLines() []string {
	tokens := s.host.Invites()
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.route.lines(tokens.Edit, tokens.View)
}
