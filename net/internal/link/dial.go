package link

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"os"
	"sync"
	"time"

	"tted/internal/disk/home"
	"tted/internal/text/safe"
	"tted/net/internal/identity"
	"tted/net/internal/wire"
)

// handshakeTime bounds a connection's way to the host's first answer.
const handshakeTime = 10 * time.Second

// Transport is a new connection to a host, on which no message has been sent yet.
type Transport struct {
	Wire      wire.Conn
	own, Host identity.Digest
	secret    []byte
}

// Dialer connects to a host. It may prompt on the terminal only if interactive is set.
type Dialer func(ctx context.Context, interactive bool) (Transport, error)

// DoorDialer returns a Dialer for a host in this process.
func DoorDialer(door wire.Door) Dialer {
	return func(context.Context, bool) (Transport, error) {
		conn, err := door()
		return Transport{Wire: conn}, err
	}
}

var errUntrusted = errors.New("not the host that was expected")

type untrusted struct{ error }

func (untrusted) Is(target error) bool { return target == errUntrusted }

// NewDialer returns a Dialer for a target. It checks the host's key against the invite
// or the known hosts.
func NewDialer(text string, opts Options) (Dialer, error) {
	t, err := parseTarget(text)
	if err != nil {
		return nil, err
	}
	var token *identity.Token
	if text := cmp.Or(t.token, opts.Token); text != "" {
		parsed, err := identity.ParseToken(text)
		token = &parsed
		if err != nil {
			return nil, err
		}
	}
	dirs := home.Dirs{ConfigDir: opts.ConfigDir}
	key, err := identity.LoadKey(dirs.Config("key"))
	if err != nil {
		return nil, err
	}
	known, own := identity.KnownHosts(dirs.Config("known_hosts")), identity.DigestOf(key)
	var first *identity.Digest // a session never changes host
	config, err := identity.TLS(key, func(host identity.Digest) (err error) {
		switch {
		case first != nil && host != *first:
			err = fmt.Errorf("another host is at %s now", t.place())
		case token != nil && !token.Pins(host):
			err = fmt.Errorf("the invite is not from the host at %s; check the address, or ask for a new invite", t.place())
		case token == nil && host != own:
			err = known.Check(t.place(), host)
		}
		if err != nil {
			return untrusted{err}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	handshake := t.handshake
	if t.machine != "" {
		handshake = (&sshRoute{target: t, pinned: token != nil}).handshake
	}
	var pin sync.Once
	return func(ctx context.Context, interactive bool) (Transport, error) {
		secure, err := handshake(ctx, config, interactive)
		if err != nil {
			return Transport{}, err
		}
		c := Transport{own: own}
		c.Host, _ = identity.Peer(secure.ConnectionState())
		if token != nil {
			c.secret = token.Secret
		}
		pin.Do(func() {
			first = new(c.Host)
			_ = known.Pin(t.place(), c.Host) // as with ssh, a read-only home does not stop a join
		})
		c.Wire, err = wire.Dial(secure)
		return c, err
	}, nil
}

// handshake connects to a target that needs no ssh.
func (t target) handshake(outer context.Context, config *tls.Config, _ bool) (*tls.Conn, error) {
	ctx, cancel := context.WithTimeout(outer, handshakeTime)
	defer cancel()
	raw, err := t.dialTCP(ctx, outer)
	if err != nil {
		return nil, err
	}
	secure := tls.Client(raw, config)
	err = secure.HandshakeContext(ctx)
	if err == nil {
		return secure, nil
	}
	_ = raw.Close()
	switch {
	case errors.Is(err, errUntrusted):
		return nil, err
	case outer.Err() != nil:
		return nil, fmt.Errorf("no tted host answered at %s: %w", t.place(), context.Cause(outer))
	}
	return nil, t.notTtedError()
}

func (t target) notTtedError() error {
	return fmt.Errorf("what is at %s does not answer as tted does; check the address and port", t.place())
}

// dialTCP tells why the caller gave up, if it was the outer context that ended.
func (t target) dialTCP(ctx, outer context.Context) (net.Conn, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", t.address)
	if err != nil {
		return nil, fmt.Errorf("no host at %s (%w); check the address, and that tted --serve runs there", t.address, cmp.Or(context.Cause(outer), rootCause(err)))
	}
	return conn, nil
}

func rootCause(err error) error {
	if e, ok := errors.AsType[*os.SyscallError](err); ok {
		return e.Err
	}
	if e, ok := errors.AsType[*net.DNSError](err); ok {
		return errors.New(e.Err)
	}
	return cmp.Or(errors.Unwrap(err), err)
}

// connect dials, greets the host and receives any text. It uses no field that belongs
// to the owner, so any goroutine may call it.
func (l *Link) connect(ctx context.Context, resume *wire.Resume, interactive bool) (*Conn, error) {
	reached, err := l.dial(ctx, interactive && !l.Options.NoPrompt)
	if err != nil {
		return nil, err
	}
	c := newConnection(reached)
	opts := l.Options
	if !interactive {
		opts.OnProgress = nil
		opts.OnKnock = func(own, _ string) {
			l.Inbox.Do(func() { l.Err = errors.New("waiting to be let in again, as " + own) })
		}
	}
	unwatch := context.AfterFunc(ctx, c.Wire.Close)
	err = c.greet(wire.Version, opts, resume)
	if !unwatch() {
		err = fmt.Errorf("not joined: %w", context.Cause(ctx))
	} else if _, told := errors.AsType[*wire.Bye](err); err != nil && !told {
		err = fmt.Errorf("the link failed while joining (%s); try again", safe.Line(err.Error(), wire.MaxText))
	}
	if err != nil {
		c.Wire.Close()
		return nil, err
	}
	return c, nil
}

func (c *Conn) greet(newest int, opts Options, resume *wire.Resume) error {
	hello := wire.Hello{Version: newest, Name: safe.Line(opts.Name, wire.MaxName), Secret: c.secret, Resume: resume}
	if err := c.Wire.Send(wire.Control, wire.Message{Hello: &hello}); err != nil {
		return err
	}
	m, err := c.Wire.Recv(wire.Control)
	if err == nil && m.Knocking {
		if opts.OnKnock != nil {
			opts.OnKnock(c.own.String(), c.Host.String())
		}
		m, err = c.Wire.Recv(wire.Control)
	}
	if err == nil {
		err = c.TakeWelcome(m, resume)
	}
	if err != nil {
		return err
	}
	version, ok := wire.Agree(newest, c.Welcome.Version)
	if !ok {
		return &wire.Bye{Reason: wire.Refused, Text: "the host's protocol version is unknown; upgrade tted on both sides"}
	}
	c.Version = version
	if c.Welcome.State.Folder != nil {
		return nil
	}
	return c.Fetch(opts.OnProgress)
}

// TakeWelcome takes the host's answer to a Hello, or to an Ask for a document.
func (c *Conn) TakeWelcome(m wire.Message, resume *wire.Resume) error {
	switch w := m.Welcome; {
	case m.Bye != nil:
		return m.Bye
	case w == nil || w.Resumed && (resume == nil || resume.Fresh || w.Seq != resume.Seq):
		return errors.New("the host's answer makes no sense")
	}
	c.Welcome = *m.Welcome
	return nil
}

// Fetch receives the text, unless the connection resumed.
func (c *Conn) Fetch(progress func(done, total int)) (err error) {
	if !c.Welcome.Resumed {
		c.Text, err = c.Wire.RecvDoc(func(done int) {
			if progress != nil {
				progress(min(done, c.Welcome.Size), c.Welcome.Size)
			}
		})
	}
	return err
}
