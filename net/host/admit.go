package host

import (
	"crypto/ed25519"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"slices"
	"sync"
	"time"

	"tted/internal/disk/home"
	"tted/internal/session"
	"tted/internal/text/safe"
	"tted/net/internal/document"
	"tted/net/internal/gate"
	"tted/net/internal/identity"
	"tted/net/internal/wire"
)

const (
	maxKnocks = 8
	knockTime = 5 * time.Minute

	// Forwarded strangers share these limits, which leave room for those with an address.
	maxForwardedKnocks  = 4
	forwardedKnockEvery = 30 * time.Second
)

var errShared = errors.New("the file is closed, or shared already")

// Share lets guests in through a listener until the Host is closed, and then
// closes it. It may be called once.
func (h *Host) Share(l net.Listener) error {
	key, err := identity.LoadKeyUnsynced(h.dirs.Config("key"))
	if err != nil {
		return err
	}
	h.storing.Lock()
	defer h.storing.Unlock()
	if h.access != nil || h.ctx.Err() != nil {
		return errShared
	}
	a, err := h.takeUpAccess(identity.DigestOf(key))
	if err != nil {
		return err
	}
	path := a.path
	a.serverTLS = sync.OnceValues(func() (*tls.Config, error) { return h.serverTLS(key, path) })
	a.address = l.Addr().String()
	if tcp, ok := l.Addr().(*net.TCPAddr); ok && tcp.IP.IsUnspecified() {
		a.address = fmt.Sprint("localhost:", tcp.Port)
	}
	h.mu.Lock()
	if h.closing {
		h.mu.Unlock()
		return errShared
	}
	h.access = a
	h.project.sharing.begin()
	h.people.changed()
	h.workers.Go(h.watchPeople)
	h.workers.Go(func() { h.acceptGuests(l, a.serverTLS) })
	h.mu.Unlock()
	for _, r := range h.openDocs() {
		r.doc.Status().Place.Advertise(a.address)
	}
	return nil
}

// serverTLS does what must come before the first guest, but need not hold up the first screen.
func (h *Host) serverTLS(key ed25519.PrivateKey, accessPath string) (*tls.Config, error) {
	home.Sync(h.dirs.Config("key"), accessPath)
	return identity.TLS(key, func(identity.Digest) error { return nil }) // Any key passes, as the Hello decides.
}

func (h *Host) acceptGuests(l net.Listener, serverTLS func() (*tls.Config, error)) {
	config, err := serverTLS()
	if err != nil {
		_ = l.Close()
		h.Alert(fmt.Sprintf("nobody can join: %v", err))
		return
	}
	gate.Serve(h.ctx, l, func(v *gate.Visit) { h.greet(v, config) })
}

// takeUpAccess reads who may come in, and who may come back.
func (h *Host) takeUpAccess(own identity.Digest) (*access, error) {
	if err := h.project.sharing.prepare(); err != nil {
		return nil, err
	}
	a, err := loadAccess(h.project.sharing.accessPath(), own)
	if err != nil {
		return nil, fmt.Errorf("cannot keep the invites: %w", err)
	}
	return a, nil
}

// Invites is what a guest needs to come in, besides the address.
type Invites struct {
	Edit, View  string // These are the tokens.
	Fingerprint string // It is that of the host's key.
}

// Invites returns the current invites. They are empty before Share.
func (h *Host) Invites() (i Invites) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.access != nil {
		i.Edit, i.View = h.access.tokens()
		i.Fingerprint = h.access.own.String()
	}
	return i
}

// greet takes a connection through the handshake. Nothing about the file is
// sent before enter.
func (h *Host) greet(v *gate.Visit, config *tls.Config) {
	secure := tls.Server(v, config)
	if secure.Handshake() != nil {
		return
	}
	conn, err := wire.Accept(secure)
	if err != nil {
		return
	}
	defer conn.Close()
	m, err := conn.Recv(wire.Control)
	if err != nil || m.Hello == nil {
		v.Strike()
		return
	}
	digest, _ := identity.Peer(secure.ConnectionState())
	a := applicant{name: m.Hello.Name, key: digest.String(), shown: credential(m.Hello.Secret), resume: m.Hello.Resume}
	known, bye := h.judge(&a, m.Hello)
	failed := !known && (bye == nil || bye.Reason == wire.Refused)
	if failed && !v.Forwarded() && !v.Strike() {
		bye = &wire.Bye{Text: "there have been too many attempts from your address; wait a minute"}
	}
	if !known && bye == nil {
		a.role, bye = h.knock(conn, a, v)
	}
	if bye != nil {
		if !v.Forwarded() || v.Strike() { // Nothing slows forwarded strangers, who could fill the log.
			h.opts.Log.Info("turned away", "from", v.RemoteAddr().String(), "key", a.key, "why", bye.Text)
		}
		refuse(conn, bye)
		return
	}
	v.Admitted()
	h.enter(conn, a)
}

// judge sets the role that a guest has a right to, unless their ticket does. One
// who is neither known nor refused may knock.
func (h *Host) judge(a *applicant, hello *wire.Hello) (known bool, bye *wire.Bye) {
	h.mu.Lock()
	defer h.mu.Unlock()
	version, spoken := wire.Agree(h.version, hello.Version)
	a.version = version
	switch m := h.people.returning(a.resume, a.key); {
	case !spoken:
		return false, &wire.Bye{Reason: wire.Refused, Text: "the protocol version is unknown"}
	case a.resume != nil && a.resume.Doc != h.access.Doc:
		return false, &wire.Bye{Text: "the host has another file open"}
	case m != nil && h.access.honours(m, a.shown):
		return true, nil
	case hello.Secret != nil:
		a.role = h.access.invited(hello.Secret)
		if a.role == wire.NoRole {
			return false, &wire.Bye{Reason: wire.Refused, Text: "the invite is wrong or has been renewed; ask the host for the current one"}
		}
	case h.access.isRemoved(a.key):
		return false, errRemoved
	default:
		a.role = h.access.keyRole(a.key)
	}
	return a.role != wire.NoRole, nil
}

// knock is a stranger who waits for the owner's answer.
type knock struct {
	wire.Knock
	answer chan wire.Role
}

func (h *Host) knock(conn wire.Conn, a applicant, v *gate.Visit) (wire.Role, *wire.Bye) {
	address := session.ThroughForward
	if !v.Forwarded() {
		address, _, _ = net.SplitHostPort(v.RemoteAddr().String())
	}
	k := &knock{wire.Knock{Name: safe.Line(a.name, wire.MaxName), From: address, Fingerprint: a.key}, make(chan wire.Role, 1)}
	if bye := h.addKnock(k); bye != nil {
		return wire.NoRole, bye
	}
	v.Passed()
	v.Linger(time.Second) // This leaves time to tell the guest if the host quits.
	defer func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		h.knocks = slices.DeleteFunc(h.knocks, func(other *knock) bool { return other == k })
		h.people.changed()
	}()
	_ = conn.Send(wire.Control, wire.Message{Knocking: true}) // a failure shows as Done
	select {
	case role := <-k.answer:
		if role == wire.NoRole {
			return role, &wire.Bye{Reason: wire.Refused, Text: "the host did not let you in; ask for an invite"}
		}
		return role, nil
	case <-h.ctx.Done():
		return wire.NoRole, &wire.Bye{Text: "the host quit without answering the knock"}
	case <-conn.Done():
	case <-time.After(knockTime):
	}
	return wire.NoRole, &wire.Bye{Reason: wire.Refused, Text: "nobody answered the knock; ask the host for an invite"}
}

func (h *Host) addKnock(k *knock) *wire.Bye {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.people.peers[document.OwnerSite] == nil {
		return &wire.Bye{Reason: wire.Refused, Text: "nobody is at the host to answer a knock; ask for an invite"}
	}
	if len(h.knocks) >= maxKnocks {
		return &wire.Bye{Text: "too many people are knocking; try again soon"}
	}
	if k.From == session.ThroughForward && !h.allowForwardedKnock() {
		return &wire.Bye{Text: "too many people have knocked; wait a minute, or ask the host for an invite"}
	}
	h.knocked++
	k.ID, h.knocks = h.knocked, append(h.knocks, k)
	h.people.changed()
	return nil
}

// allowForwardedKnock counts a knock, if there is room for it. The caller holds h.mu.
func (h *Host) allowForwardedKnock() bool {
	waiting := 0
	for _, k := range h.knocks {
		if k.From == session.ThroughForward {
			waiting++
		}
	}
	return waiting < maxForwardedKnocks && h.forwardedKnocks.Allow()
}

// takeKnock takes a knock off the list, for its answer. It may return nil.
func (h *Host) takeKnock(id uint32) *knock {
	i := slices.IndexFunc(h.knocks, func(k *knock) bool { return k.ID == id })
	if i < 0 {
		return nil
	}
	k := h.knocks[i]
	h.knocks = slices.Delete(h.knocks, i, i+1)
	return k
}
